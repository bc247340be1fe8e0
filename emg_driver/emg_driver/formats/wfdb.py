"""PhysioNet's WFDB records: a .hea header, and the samples in a file beside it."""

from pathlib import Path

from emg_driver.formats.columns import Column, column
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import MAX_LINE, check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.errors import UserError, require


def read_wfdb(path: Path, options: ReadOptions) -> Contents:
    with (
        library_reading(path, "WFDB header"),
        path.open(encoding="utf-8", errors="replace") as file,
    ):
        lines = [it.strip() for it in file.read(MAX_LINE).splitlines()]
        record, *signals = [it for it in lines if it and not it.startswith("#")]
        name, count, _, length = [*record.split(), "", ""][:4]
        check_columns(path, int(count))
        files = [] if "/" in name else [path.parent / it.split()[0] for it in signals]
        if missing := [it for it in files if not it.is_file()]:
            raise UserError(f"{path} needs its samples in {missing[0].name}. Put that beside it.")
        check_unpacked(max(files, default=path, key=_size), 4 * int(count) * int(length or 0))
        columns = _read(path)
    return select(path, "WFDB", columns, options)


def _size(path: Path) -> int:
    return path.stat().st_size


def _read(path: Path) -> list[Column]:
    wfdb = require("wfdb", "Reading a WFDB record", "myoros[formats]")
    record = wfdb.rdrecord(str(path.absolute().with_suffix("")), smooth_frames=False)
    signals = zip(
        record.sig_name, record.e_p_signal, record.units, record.samps_per_frame, strict=True
    )
    return [
        column(name or f"ch{number}", values, unit, record.fs * per_frame)
        for number, (name, values, unit, per_frame) in enumerate(signals, 1)
    ]
