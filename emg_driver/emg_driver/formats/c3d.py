"""The analog channels of a C3D file, through the library c3d."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import column
from emg_driver.formats.contents import Contents, ReadOptions, listed
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.errors import UserError, require


def read_c3d(path: Path, options: ReadOptions) -> Contents:
    c3d = require("c3d", "Reading C3D files")
    with library_reading(path, "C3D file"), path.open("rb") as file:
        check_unpacked(path, 4 * path.stat().st_size)
        reader = c3d.Reader(file)
        count = int(reader.analog_used)
        if not count or not reader.analog_per_frame:
            points = _texts(reader, "POINT:LABELS", int(reader.point_used))
            raise UserError(
                f"{path} holds no EMG, only the markers {listed(points, 10)}. "
                "Export it again with its analog channels."
            )
        check_columns(path, count)
        values = np.concatenate([analog for _, _, analog in reader.read_frames()], axis=1)
        names, units, abouts = (
            _texts(reader, f"ANALOG:{key}", count) for key in ("LABELS", "UNITS", "DESCRIPTIONS")
        )
        rate = float(str(np.float32(reader.analog_rate)))
    columns = [
        column(names[at] or f"ch{at + 1}", values[at], units[at], rate, abouts[at])
        for at in range(count)
    ]
    return select(path, "C3D", columns, options)


def _texts(reader: Any, key: str, count: int) -> list[str]:
    """Past 255 channels, a list goes on in KEY2, KEY3 and so on."""
    texts: list[str] = []
    for suffix in ("", *range(2, 20)):
        parameter = reader.get(f"{key}{suffix}")
        if parameter is not None and parameter.bytes:
            texts += [str(it).strip(" \0") for it in np.ravel(parameter.string_array)]
    return (texts + [""] * count)[:count]
