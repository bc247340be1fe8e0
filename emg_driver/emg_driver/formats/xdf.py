"""One stream of a Lab Streaming Layer recording, through pyxdf."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import Column, Role, column, fold, role_of
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.selection import select
from emg_runtime.channels import listed
from emg_runtime.errors import UserError, require

_GAP_SECONDS = 1.0  # Stamps come in bursts, so only a long pause is a loss.


def read_xdf(path: Path, options: ReadOptions) -> Contents:
    pyxdf = require("pyxdf", "Reading XDF files")
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL + 1)
    with library_reading(path, "XDF file"), path.open("rb") as file:
        check_unpacked(path, 2 * path.stat().st_size)
        streams = pyxdf.load_xdf(file, dejitter_timestamps=False)[0]
        signal = _choose(path, streams, options.topic)
        columns = _columns(path, signal)
        stamps = signal["time_stamps"]
        markers = [it for it in streams if _fact(it, "channel_format") == "string"]
        for stream in markers:
            # A marker holds until the next one.
            texts, codes = np.unique([it[0] for it in stream["time_series"]], return_inverse=True)
            latest = np.searchsorted(np.maximum.accumulate(stream["time_stamps"]), stamps, "right")
            values = np.array([-1, *codes])[latest]
            name = _fact(stream, "name")
            columns.append(Column(name, values, role=Role.OTHER, words=texts.tolist()))
    contents = select(path, "XDF", columns, options)
    contents.events["gaps"] = (np.flatnonzero(np.abs(np.diff(stamps)) > _GAP_SECONDS) + 1).tolist()
    contents.others += [
        _title(it) for it in streams if all(it is not x for x in [signal, *markers])
    ]
    if not options.topic and not _is_emg(signal):
        contents.notes.append(
            f"No stream says that it is EMG; {_title(signal)} was taken. --topic names a stream."
        )
    return contents


def _fact(stream: Any, key: str) -> str:
    return _text(stream["info"], key)


def _text(element: Any, key: str) -> str:
    found = _first(element, key)
    return found if isinstance(found, str) else ""


def _first(element: Any, key: str) -> Any:
    return (element.get(key) or [None])[0] if isinstance(element, dict) else None


def _title(stream: Any) -> str:
    return (
        f"{_fact(stream, 'name')} ({_fact(stream, 'type')}, {len(stream['time_stamps'])} samples)"
    )


def _is_emg(stream: Any) -> bool:
    return role_of(_fact(stream, "type"), about=_fact(stream, "name")) is Role.EMG


def _choose(path: Path, streams: list[Any], wanted: str) -> Any:
    numeric = [
        it for it in streams if _fact(it, "channel_format") != "string" and len(it["time_stamps"])
    ]
    if wanted:
        fitting = [it for it in numeric if fold(_fact(it, "name")) == fold(wanted)]
        fitting = fitting or [it for it in numeric if str(it["info"]["stream_id"]) == wanted]
    else:
        regular = [it for it in numeric if float(_fact(it, "nominal_srate") or 0)]
        fitting = [it for it in numeric if _is_emg(it)] or regular or numeric
    if len(fitting) != 1:
        found = listed(f"{it['info']['stream_id']}: {_title(it)}" for it in streams)
        raise UserError(
            f"{path} has {'several streams that fit' if fitting else 'no such signal'}. "
            f"It holds: {found}. Give a stream's name or number with --topic."
        )
    return fitting[0]


def _columns(path: Path, stream: Any) -> list[Column]:
    values, rate = stream["time_series"], float(_fact(stream, "nominal_srate") or 0)
    check_columns(path, values.shape[1])
    described = _first(_first(stream["info"], "desc"), "channels")
    channels = described.get("channel", []) if isinstance(described, dict) else []
    columns = []
    for at in range(values.shape[1]):
        about = channels[at] if at < len(channels) else None
        name = _text(about, "label") or _text(about, "name") or f"ch{at + 1}"
        columns.append(
            column(name, values[:, at], _text(about, "unit"), rate, _text(about, "type"))
        )
    return columns
