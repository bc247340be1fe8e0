"""Labels in a file beside the recording: events, one for each sample, or one for each file."""

import json
import re
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import SECONDS_PER_UNIT, Column, Role, role_of, tokens
from emg_driver.formats.contents import Contents
from emg_driver.formats.labels.markers import Marker, marked, outside
from emg_driver.formats.limits import check_unpacked, library_reading
from emg_driver.formats.npz import load_array
from emg_driver.formats.selection import cues_from
from emg_driver.formats.text.cells import is_number, number, split
from emg_driver.formats.text.lines import encoding_of, read_lines
from emg_runtime.errors import UserError
from emg_runtime.samples import Cue

_SUFFIXES = (".tsv", ".csv", ".txt", ".npy")
_WORDS = ("events", "labels", "label", "markers", "annotations", "y")
_SIGNAL_WORD = re.compile(r"(?i)(?<![a-z])(s?emg|data|signals?|x)(?![a-z])")
_LABEL_FILE = re.compile(rf"(?i)(.*[ _.-])?({'|'.join(_WORDS[:-1])})([ _.-].*)?|y([ _.-].*)?")
_ONSETS, _ENDS = (
    ("onset", "start", "begin", "time", "timestamp", "sample"),
    {"end", "stop", "offset"},
)
_TEXTS = ("trial type", "description", "name", "event", "marker", "value", "type")
_SLACK = 2  # Samples by which labels may be shorter or longer than the signal.


class _Misfit(UserError):
    """The labels may be those of another recording."""


def is_label_file(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES and bool(_LABEL_FILE.fullmatch(path.stem))


def named_file(path: Path, labels: str) -> Path | None:
    """The file that --labels names, if it names one."""
    if Path(labels).suffix.lower() not in _SUFFIXES:
        return None
    places = Path(labels).expanduser(), (path if path.is_dir() else path.parent) / labels
    return next((it for it in places if it.is_file()), None)


def label_from_beside(
    path: Path, contents: Contents, rate: float | None, file: Path | None
) -> None:
    """Set the cues from `file`, or else from a file beside `path` that is named for it."""
    stems = [f"{path.stem}{mark}{word}" for word in _WORDS[:-1] for mark in "_.-"]
    stems += [_SIGNAL_WORD.sub(word, path.stem) for word in _WORDS]
    own = [file] if file else _existing(path, stems)
    for each in own or _existing(path, list(_WORDS)):
        try:
            cues = _cues(path, each, contents, rate)
        except _Misfit as error:
            if file:
                raise
            contents.notes.append(f"No labels were taken: {error}")
            continue
        if cues:
            contents.events["cues"] = cues
            contents.notes.append(
                f"The labels are from {each.name}. --labels none leaves them out."
            )
        return
    if name := _listed_class(path):
        contents.events["cues"] = [(0, Cue(name))]


def _existing(path: Path, stems: list[str]) -> list[Path]:
    files = (path.parent / f"{stem}{suffix}" for stem in stems for suffix in _SUFFIXES)
    return [it for it in files if it.stem != path.stem and it.is_file()]


def _listed_class(path: Path) -> str:
    """LibEMG's metadata.json has an entry for each file, under the path that it was saved to."""
    if not (file := path.parent / "metadata.json").is_file():
        return ""
    try:
        entries = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise UserError(f"{file} is damaged ({error}). Mend it, or pass --labels none.") from error
    for key, entry in entries.items() if isinstance(entries, dict) else ():
        if isinstance(entry, dict) and re.split(r"[/\\]", key)[-1] == path.name:
            return str(entry.get("class_name", ""))
    return ""


def _cues(path: Path, file: Path, contents: Contents, rate: float | None) -> list[tuple[int, Cue]]:
    rows, length = _rows(file), len(contents.samples)
    head = [" ".join(tokens(cell)) for cell in rows[0]] if rows else []
    named = [at for at, it in enumerate(head) if role_of(it) is Role.LABEL or it == "y"]
    named += [head.index(it) for it in _TEXTS if it in head]
    at = named[0] if named else len(head) - 1
    if len(head) > 1:
        own = (
            row for row in rows if {path.name, path.stem} & {it.split("/")[-1] for it in row[:at]}
        )
        if len(found := list(own)) == 1:
            return [(0, Cue(found[0][at]))]
    places = (at for word in _ONSETS for at, it in enumerate(head) if word in it.split())
    onset = next(places, None)
    texts = [_label(row[at]) for row in (rows[1:] if named or onset is not None else rows)]
    trials = [0, *contents.events.get("gaps", [])]
    if abs(len(texts) - length) <= _SLACK:
        words, codes = np.unique(texts, return_inverse=True)
        values = np.append(codes, [np.nan] * _SLACK)
        labels = Column(file.name, values, words=words.tolist())
    elif onset is not None and onset != at:
        if not rate:
            contents.notes.append(f"The events in {file.name} need the rate, from --rate.")
            return []
        labels = _events(file, rows, onset, texts, contents, rate)
    elif len(texts) == len(trials) > 1:
        return [(row, Cue(text)) for row, text in zip(trials, texts, strict=True)]
    else:
        raise _Misfit(
            f"{file} has {len(texts)} labels, but {path.name} has {length} samples. Give it one "
            "for each sample, or the columns onset, duration and label; or pass --labels none."
        )
    return cues_from(path, labels, length, rate, contents.notes)


def _events(
    file: Path, rows: list[list[str]], onset: int, texts: list[str], contents: Contents, rate: float
) -> Column:
    head, length = [set(tokens(cell)) for cell in rows[0]], len(contents.samples)

    def seconds(at: int) -> np.ndarray:
        units = SECONDS_PER_UNIT | dict.fromkeys(("sample", "samples", "index", "row"), 1 / rate)
        unit = next((units[it] for it in head[at] | head[onset] if it in units), 1.0)
        unit = next((units[it] for it in head[at] if it in units), unit)
        return np.array([number(row[at]) for row in rows[1:]], float) * unit

    starts = seconds(onset)
    if not np.isfinite(starts).all():
        cell = rows[1 + int(np.isfinite(starts).argmin())][onset]
        raise UserError(f"{file}: the onset {cell[:40]!r} is no number. Mend or delete that line.")
    stops = starts
    for at, words in enumerate(head):
        if "duration" in words:
            stops = starts + seconds(at)
        elif words & _ENDS and at != onset:
            stops = seconds(at)
    if problem := outside(file.name, starts, 0, length / rate, contents.notes):
        raise _Misfit(f"In {file.parent}, {problem}")
    first, last = (np.clip(np.nan_to_num(it) * rate, -1, length).round() for it in (starts, stops))
    markers = [
        Marker(int(first[at]), text, int(last[at]) if stops[at] > starts[at] else None)
        for at, text in enumerate(texts)
    ]
    return marked(file.name, markers, length, contents.notes)


def _label(cell: str) -> str:
    if not is_number(cell):
        return cell
    return f"{value:.15g}" if (value := number(cell) or 0) >= 0 else ""


def _rows(file: Path) -> list[list[str]]:
    """Of equal length."""
    check_unpacked(file, 16 * file.stat().st_size)
    if file.suffix.lower() == ".npy":
        with library_reading(file, ".npy array"):
            array = np.squeeze(load_array(file))
        if array.ndim == 2 and array.dtype.kind in "iufb" and (array.sum(axis=1) == 1).all():
            array = array.argmax(axis=1)  # One-hot.
        return [[str(it)] for it in array.tolist()] if array.ndim == 1 else []
    lines = [it for it in read_lines(file, encoding_of(file)) if it.strip() and it[0] != "#"]
    separator = next((it for it in "\t;," if lines and it in lines[0]), "\t")
    rows = [split(line, separator) for line in lines]
    if len(rows) == 1:
        return [[cell] for cell in rows[0]]
    return [(row + [""] * len(rows[0]))[: len(rows[0])] for row in rows]
