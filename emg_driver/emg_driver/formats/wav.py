"""WAV files, as sound cards and the SpikerBox write them, through scipy."""

import re
from pathlib import Path

from emg_driver.formats.columns import column
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.channels import numbered


def read_wav(path: Path, options: ReadOptions) -> Contents:
    from scipy.io import wavfile

    with library_reading(path, "WAV file") as notes, path.open("rb") as file:
        check_unpacked(path, 2 * path.stat().st_size)
        is_24_bit = re.search(rb"(?s)fmt .{18}\x18\x00", file.read(4096))
        file.seek(0)
        rate, values = wavfile.read(file)
    values = values[:, None] if values.ndim == 1 else values
    values = values >> 8 if is_24_bit else values  # scipy pads them to 32 bits.
    check_columns(path, values.shape[1])
    unit = "" if values.dtype.kind == "f" else "counts"
    names = numbered(values.shape[1])
    columns = [column(name, values[:, at], unit, rate) for at, name in enumerate(names)]
    contents = select(path, "WAV", columns, options)
    contents.notes += notes
    return contents
