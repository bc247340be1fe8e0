"""Turns markers into a label for each row: spans, pairs, or instants that hold until the next."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_driver.formats.columns import Column, Role, fold
from emg_driver.formats.labels.spelling import is_missing
from emg_runtime.channels import listed

_STARTS, _ENDS = "start(?:s|ed)?|begins?|onset|on", "end(?:s|ed)?|stop(?:s|ped)?|offset|off"
_BETWEEN = r"(?:[\s_:/.-]+|(?<=[a-z])(?=[A-Z]))"
_EDGE = f"(?i:(?P<start>{_STARTS})|{_ENDS})"
_EDGES = [
    re.compile(f"{_EDGE}{_BETWEEN}(?P<name>.+)"),
    re.compile(f"(?P<name>.+?){_BETWEEN}{_EDGE}"),
]
_FRAME = re.compile(r"(experiment|session|recording|run|block|trial)[\W_\d]*")
_BAD = re.compile(r"bad([\W_].*)?")
_LONGEST_LEAD = 60.0  # Seconds by which a lone marker may come before the signal.
_LONGEST_PULSE = 0.02  # Seconds.


class Marker(NamedTuple):
    row: int
    text: str
    stop: int | None = None  # None: an instant.


def label_text(value: str | float) -> str:
    """A number is its own name. As in a column, a negative one is no label."""
    if isinstance(value, str):
        return value.strip()
    return f"{value:.15g}" if value >= 0 else ""


def marked(name: str, markers: Sequence[Marker], length: int, notes: list[str]) -> Column:
    """A column of labels. Where holds overlap the later one counts, and the outer one resumes."""
    markers = sorted(markers, key=lambda it: it.row)
    bad = [it for it in markers if _BAD.fullmatch(fold(it.text)) and it.stop is not None]
    rest = [it for it in markers if not (_BAD.fullmatch(fold(it.text)) and it.stop is not None)]
    spans = [(it.row, it.stop, it.text) for it in rest if it.stop is not None]
    paired, instants = _pairs([it for it in rest if it.stop is None], length)
    spans = [it for it in spans + paired if not _FRAME.fullmatch(fold(it[2]))]
    if events := list(dict.fromkeys(it.text for it in instants if it.text)):
        if spans:
            notes.append(f"Markers with no duration and no end are no labels: {listed(events, 6)}.")
        else:
            stops = [*(it.row for it in instants[1:]), length]
            spans = [(it.row, stop, it.text) for it, stop in zip(instants, stops, strict=True)]
            notes.append(f"The markers of {name} have no duration, so each holds until the next.")
    codes: dict[str, int] = {}
    values, reached, overlap = np.full(length, np.nan, np.float32), 0, False
    for start, stop, text in sorted(spans, key=lambda it: (it[0], -it[1])):
        is_class = not is_missing(text) and not _BAD.fullmatch(fold(text))
        code = codes.setdefault(text, len(codes)) if is_class else np.nan
        values[max(start, 0) : max(stop, 0)] = code
        overlap, reached = overlap or 0 <= start < reached - 1, max(reached, stop)
    if overlap:
        notes.append("Some labels overlap. The later one counts, and the outer one resumes.")
    for each in bad:
        values[max(each.row, 0) : max(each.stop or 0, 0)] = np.nan
    if bad:
        notes.append(f"Spans marked as bad have no label: {listed({it.text: 0 for it in bad}, 6)}.")
    return Column(name, values, role=Role.OTHER, words=list(codes))


def stamped(
    name: str, times: np.ndarray, texts: Sequence[str], stamps: np.ndarray, notes: list[str]
) -> Column:
    """The same for markers at `times`, on the clock of the signal's `stamps`, in seconds."""
    order = np.argsort(times, kind="stable")
    rows = np.searchsorted(np.fmax.accumulate(stamps), times[order])
    markers = [Marker(int(row), texts[at]) for row, at in zip(rows, order, strict=True)]
    column = marked(name, markers, len(stamps), notes)
    column.fault = outside(name, times, float(np.nanmin(stamps)), float(np.nanmax(stamps)), notes)
    return column


def outside(name: str, times: np.ndarray, first: float, last: float, notes: list[str]) -> str:
    """Why markers at these times cannot label a signal from `first` to `last`, or empty."""
    near = (times >= first - _LONGEST_LEAD) & (times <= last)
    if len(times) and not near.any():
        return (
            f"the markers of {name} ({times.min():.1f} to {times.max():.1f} s) lie outside the "
            f"signal's time ({first:.1f} to {last:.1f} s), so they have another clock or unit. "
            "Stamp both by one clock, or pass --labels none."
        )
    if len(times) > 1 and times.max() < first:
        return (
            f"all markers of {name} lie outside the signal's time, before its start. "
            "Stamp both by one clock, or pass --labels none."
        )
    if count := int(((times < first - _LONGEST_LEAD) | (times > last + 1)).sum()):
        notes.append(
            f"{count} of the {len(times)} markers of {name} lie outside the signal's time."
        )
    return ""


def held(labels: Column, rate: float | None, notes: list[str]) -> Column:
    """A column that is 0 or empty but for single rows holds markers, not labels."""
    values, words = np.nan_to_num(labels.values.astype(float), nan=-1), labels.words
    blanks = [at for at, it in enumerate(words) if is_missing(it) or it == "0"] if words else [0]
    is_set = (values >= 0) & ~np.isin(values, blanks)
    if not 0 < is_set.sum() < 0.1 * len(values):
        return labels
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    lengths = np.diff(starts, append=len(values))[is_set[starts]]
    if lengths.max() > max(1, _LONGEST_PULSE * (labels.rate or rate or 0)):
        return labels
    markers = [
        Marker(int(row), words[int(values[row])] if words else f"{values[row]:.15g}")
        for row in starts[is_set[starts]]
    ]
    column = marked(labels.name, markers, len(values), notes)
    column.rate = labels.rate
    return column


def _edge(text: str) -> tuple[str, str]:
    """`start`, `end` or nothing, and the name of what starts or ends."""
    for pattern in _EDGES:
        if found := pattern.fullmatch(text.strip()):
            return "start" if found["start"] else "end", found["name"]
    return "", text


def _pairs(instants: list[Marker], length: int) -> tuple[list[tuple[int, int, str]], list[Marker]]:
    """The holds from a start to its end, and the other markers. An empty one ends a hold."""
    edges = [_edge(it.text) for it in instants]
    started = {fold(name) for edge, name in edges if edge == "start"}
    plain = {fold(name) for edge, name in edges if not edge}
    # With no end of its own, `light_on` is a class like any other.
    ended = {fold(name) for edge, name in edges if edge == "end"}
    paired = bool(started & ended) or bool(started and plain and plain <= {"end", "stop"})
    spans: list[tuple[int, int, str]] = []
    others: list[Marker] = []
    begun: dict[str, Marker] = {}

    def end(key: str, row: int) -> None:
        if opening := begun.pop(key, None):
            spans.append((opening.row, row, opening.text))

    for marker, (edge, name) in zip(instants, edges, strict=True):
        key, row = fold(name), marker.row
        if _FRAME.fullmatch(key) and edge:
            others += [Marker(row, "")] * (edge == "end")
        elif edge == "start" and paired:
            for each in [it for it in begun if it == key or it not in ended]:
                end(each, row)
            begun[key] = Marker(row, name)
        elif edge == "end" and key in started:
            end(key, row)
        elif (edge == "end" and key in plain) or key == "end" or (key == "stop" and paired):
            for each in list(begun):
                end(each, row)
            others.append(Marker(row, ""))
        else:
            others.append(marker)
    for key, opening in list(begun.items()):  # Its end was never sent.
        end(key, next((it.row for it in instants if it.row > opening.row), length))
    return spans, others
