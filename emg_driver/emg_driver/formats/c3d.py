"""The analog channels of a C3D file, through the library c3d."""

from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from emg_driver.formats.columns import column
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.channels import listed
from emg_runtime.errors import UserError, require


def read_c3d(path: Path, options: ReadOptions) -> Contents:
    with library_reading(path, "C3D file") as notes, path.open("rb") as file:
        check_unpacked(path, 4 * (size := path.stat().st_size))
        reader = _tolerant_reader(file, size)
        count = reader.analog_used
        if not count or not reader.analog_per_frame:
            points = _texts(reader, "POINT:LABELS", int(reader.point_used))
            raise UserError(
                f"{path} holds no EMG, only markers: {listed(filter(None, points), 10)}. "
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
    for each, name in zip(columns, names, strict=True):
        each.named = bool(name)
    contents = select(path, "C3D", columns, options)
    contents.notes += notes
    return contents


def _tolerant_reader(file: IO[bytes], size: int) -> Any:
    """The library refuses files as Vicon and others write them: with a parameter given twice or
    left out, or with rates whose ratio is whole only after rounding."""
    c3d = require("c3d.c3d", "Reading C3D files", "c3d")
    add = c3d.Group.add_param

    def add_once(group: Any, name: str, **values: Any) -> None:
        with suppress(KeyError):
            add(group, name, **values)

    def analog_used(reader: Any) -> int:
        if reader.get("ANALOG:USED") is None:
            return int(reader.header.analog_count) // max(reader.analog_per_frame, 1)
        return int(reader.get_uint16("ANALOG:USED"))

    def check_counts(reader: Any) -> None:
        header, values = reader.header, reader.analog_used * reader.analog_per_frame
        agree = not values or header.analog_count == values
        # The MotionMonitor counts channels there, not values. The file's size must bear it out.
        if not agree and header.analog_count == reader.analog_used:
            frame = (4 * int(reader.point_used) + values) * (4 if reader.point_scale < 0 else 2)
            agree = int(reader.frame_count) * frame <= size
        if header.point_count != reader.point_used or not agree:
            raise ValueError("its header and its parameters count different channels")

    changes = {
        "analog_used": property(analog_used),
        "analog_per_frame": property(lambda reader: int(reader.header.analog_per_frame)),
        "_check_metadata": check_counts,
    }
    c3d.Group.add_param = add_once
    try:
        return type("Reader", (c3d.Reader,), changes)(file)
    finally:
        c3d.Group.add_param = add


def _texts(reader: Any, key: str, count: int) -> list[str]:
    """Past 255 channels, a list goes on in KEY2, KEY3 and so on."""
    texts: list[str] = []
    for suffix in ("", *range(2, 20)):
        parameter = reader.get(f"{key}{suffix}")
        if parameter is not None and parameter.bytes:
            texts += [str(it).strip(" \0") for it in np.ravel(parameter.string_array)]
    return (texts + [""] * count)[:count]
