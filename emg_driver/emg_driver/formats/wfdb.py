"""PhysioNet's WFDB records: a .hea header, and the samples in a file beside it."""

import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import Column, column
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import MAX_LINE, check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.errors import UserError, require

# file, format, gain(baseline)/unit, bits, zero, first value, checksum, block size, name
_PLAIN_SIGNAL = re.compile(
    r"([\w.-]+)\s+16\s+([-+.\deE]+)(?:\((-?\d+)\))?(?:/(\S+))?\s+\d+\s+(-?\d+)(?:\s+\S+){3}\s*(.*)"
)
_NO_VALUE = -32768


def read_wfdb(path: Path, options: ReadOptions) -> Contents:
    with (
        library_reading(path, "WFDB header"),
        path.open(encoding="utf-8", errors="replace") as file,
    ):
        lines = [it.strip() for it in file.read(MAX_LINE).splitlines()]
        record, *signals = [it for it in lines if it and not it.startswith("#")]
        name, count, rate, length = [*record.split(), "", ""][:4]
        check_columns(path, int(count))
        files = [] if "/" in name else [path.parent / it.split()[0] for it in signals]
        if missing := [it for it in files if not it.is_file()]:
            raise UserError(f"{path} needs its samples in {missing[0].name}. Put that beside it.")
        check_unpacked(max(files, default=path, key=_size), 4 * int(count) * int(length or 0))
        plain = [found for it in signals if (found := _PLAIN_SIGNAL.fullmatch(it))]
        # The library is large, and most EMG records can do without it.
        if not find_spec("wfdb") and len(plain) == int(count) and len(set(files)) == 1:
            columns = _read_plain(
                files[0], plain, float(rate.split("/")[0] or 250), int(length or 0)
            )
        else:
            columns = _read_any(path)
    return select(path, "WFDB", columns, options)


def _size(path: Path) -> int:
    return path.stat().st_size


def _read_any(path: Path) -> list[Column]:
    wfdb = require("wfdb", "Reading this WFDB record", "myoros[formats]")
    record = wfdb.rdrecord(str(path.absolute().with_suffix("")), smooth_frames=False)
    signals = zip(
        record.sig_name, record.e_p_signal, record.units, record.samps_per_frame, strict=True
    )
    return [
        column(name or f"ch{number}", values, unit, record.fs * per_frame)
        for number, (name, values, unit, per_frame) in enumerate(signals, 1)
    ]


def _read_plain(file: Path, signals: list[re.Match[str]], rate: float, length: int) -> list[Column]:
    """One file of interleaved 16-bit samples."""
    length = length or _size(file) // (2 * len(signals))
    counts = np.fromfile(file, "<i2", length * len(signals)).reshape(length, -1)
    columns = []
    for at, signal in enumerate(signals):
        _, gain, baseline, unit, zero, name = signal.groups()
        values = (counts[:, at] - np.float64(baseline or zero)) / (float(gain) or 200)
        values[counts[:, at] == _NO_VALUE] = np.nan
        columns.append(column(name or f"ch{at + 1}", values, unit or "mV", rate))
    return columns
