"""One stream of a Lab Streaming Layer recording, through pyxdf."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.columns import Column, Role, column, fold, role_of
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.labels.markers import label_text, stamped
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.rules.losses import stamp_gaps
from emg_driver.formats.selection import select
from emg_runtime.channels import listed
from emg_runtime.errors import UserError, require

_GAP_SECONDS = 1.0  # A longer jump breaks the signal, even if the stamps make it up.


def read_xdf(path: Path, options: ReadOptions) -> Contents:
    pyxdf = require("pyxdf", "Reading XDF files")
    logging.getLogger("pyxdf").setLevel(logging.CRITICAL + 1)
    with library_reading(path, "XDF file"), path.open("rb") as file:
        check_unpacked(path, 2 * path.stat().st_size)
        streams = pyxdf.load_xdf(file, dejitter_timestamps=False)[0]
        signal = _choose(path, streams, options.topic)
        columns = _columns(path, signal)
        stamps = signal["time_stamps"]
        markers = [it for it in streams if it is not signal and _has_markers(it, options.labels)]
        notes: list[str] = []
        # A program that is started again makes a second stream of the same name.
        for name in dict.fromkeys(_fact(it, "name") for it in markers):
            own = [it for it in markers if _fact(it, "name") == name]
            told = notes if fold(name) == fold(options.labels) else []
            columns.append(_labels(name, own, stamps, told))
    contents = select(path, "XDF", columns, options)
    contents.notes += notes
    jumps = np.flatnonzero(np.abs(np.diff(stamps)) > _GAP_SECONDS) + 1
    gaps = {*contents.events["gaps"], *jumps.tolist(), *stamp_gaps(stamps, contents.rate)}
    contents.events["gaps"] = sorted(gaps)
    contents.others += [
        _title(it) for it in streams if all(it is not x for x in [signal, *markers])
    ]
    if not options.topic and not _is_emg(signal):
        contents.notes.append(
            f"No stream says that it is EMG; {_title(signal)} was taken. --topic names a stream."
        )
    return contents


def _has_markers(stream: Any, wanted: str) -> bool:
    if _fact(stream, "channel_format") == "string":
        return True
    is_irregular = not float(_fact(stream, "nominal_srate") or 0)
    is_wanted = fold(_fact(stream, "name")) == fold(wanted)
    return _fact(stream, "channel_count") == "1" and (is_irregular or is_wanted)


def _labels(name: str, streams: list[Any], stamps: np.ndarray, notes: list[str]) -> Column:
    times = np.concatenate([it["time_stamps"] for it in streams])
    texts = [label_text(row[0]) for it in streams for row in it["time_series"]]
    return stamped(name, times, texts, stamps, notes)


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
        columns[-1].named = name != f"ch{at + 1}"
    return columns
