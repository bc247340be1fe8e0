"""Reads the files of a folder as one recording, with a gap between them."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import fold
from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions
from emg_driver.formats.datasets.beside import is_label_file
from emg_driver.formats.datasets.names import FOLDERS, NAMES, classes_of, person_in
from emg_driver.formats.datasets.pattern import fields_of, is_pattern
from emg_driver.formats.limits import MAX_UNPACKED, check_nesting
from emg_runtime.channels import listed, match_channels
from emg_runtime.errors import UserError
from emg_runtime.samples import MIN_RATE, SIMULATED, VOLTS_PER_UNIT, Cue, Stream

Reader = Callable[[Path, ReadOptions], Contents]

_RECORDING = re.compile(
    r"\.(csv|tsv|txt|log|dat|mat|h5|hdf5?|np[yz]|[eb]df|c3d|xdf|wav|hea|bag|xlsx|parquet|otb\+?)"
)
_OF_A_BAG = re.compile(r"(?i).*\.(mcap|db3)(\.zstd)?|metadata\.yaml")
_ABOUT = re.compile(
    r"(?i)(readme|licen[cs]e|changes|notes?|metadata|participants)\b.*"
    r"|.*_(channels|electrodes|scans|sessions)\.tsv"
)
_SAME_RATE = 0.005


def is_bag(folder: Path) -> bool:
    names = [it.name for it in folder.iterdir() if _OF_A_BAG.fullmatch(it.name)]
    if names == ["metadata.yaml"]:
        return b"rosbag2" in (folder / names[0]).read_bytes()[:4096]
    return bool(names)


def people_of(folder: Path, options: ReadOptions) -> list[str]:
    """Empty unless every file's path names its wearer."""
    people = [_person(folder, it, options) for it in _members(folder, options, [])]
    return list(dict.fromkeys(people)) if all(people) else []


def read_folder(folder: Path, options: ReadOptions, read: Reader, person: str = "") -> Contents:
    """`read` opens one file, with the labels that it has or that lie beside it."""
    notes: list[str] = []
    files = _members(folder, options, notes)
    files = [it for it in files if person in ("", _person(folder, it, options))]
    level = fold(options.labels) if fold(options.labels) in (FOLDERS, NAMES) else ""
    options = replace(options, labels="") if level else options
    parts = _read_all(folder, files, options, read)
    paths = [it.relative_to(folder) for it in files]
    if (level or not all(map(_classes, parts))) and fold(options.labels) != NO_LABELS:
        own = not level and any(map(_classes, parts))
        names = None if own else classes_of(paths, level, notes)
        for part, name in zip(parts, names or (), strict=False):
            part.events["cues"] = [(0, Cue(name))]
        bare = [str(path) for path, it in zip(paths, parts, strict=True) if not _classes(it)]
        if bare and len(bare) < len(parts):
            notes.append(f"These files have no labels: {listed(bare, 6)}.")
    if len(people := sorted({_person(folder, it, options) for it in files} - {""})) > 1:
        notes.append(f"It joins several people: {listed(people, 6)}. A profile fits one best.")
    told = defaultdict(list)
    for path, part in zip(paths, parts, strict=True):
        for note in part.notes:
            told[note].append(str(path))
    notes += [it if len(of) == len(parts) else f"{listed(of, 3)}: {it}" for it, of in told.items()]
    return _joined(folder, files, parts, notes)


def _person(folder: Path, file: Path, options: ReadOptions) -> str:
    fields = fields_of(file, options.labels) if is_pattern(options.labels) else None
    return (fields or {}).get("wearer") or person_in(file.relative_to(folder))


def _classes(part: Contents) -> set[str]:
    return {cue.name for _, cue in part.events.get("cues", []) if cue.name}


def _walk(folder: Path, depth: int = 0) -> Iterator[Path]:
    check_nesting(folder, depth)
    for path in folder.iterdir():
        if path.name.startswith((".", "~$", "__MACOSX")):
            continue
        if path.is_dir() and not is_bag(path):
            yield from _walk(path, depth + 1)
        else:
            yield path


def _members(folder: Path, options: ReadOptions, notes: list[str]) -> list[Path]:
    """The recordings of the commonest kind, in the order in which people count."""

    def order(path: Path) -> list[str]:
        return [re.sub(r"\d+", lambda it: it[0].zfill(20), fold(part)) for part in path.parts]

    found = sorted(_walk(folder), key=order)
    if is_pattern(options.labels):
        return _matching(folder, found, options.labels, notes)
    kinds = defaultdict(list)
    # With nothing else to label, names such as label_1.csv are those of recordings.
    has_signals = any(
        (it.is_dir() or _RECORDING.fullmatch(it.suffix.lower()))
        and not (is_label_file(it) or _ABOUT.fullmatch(it.name))
        for it in found
    )
    label_files = {it: it.name for it in found if has_signals and is_label_file(it)}
    if label_files:
        notes.append(f"Taken for labels, not recordings: {listed(label_files.values(), 4)}.")
    for path in found:
        suffix = "" if path.is_dir() else path.suffix.lower()
        has_header = suffix == ".dat" and path.with_suffix(".hea").is_file()
        is_aside = has_header or path in label_files or _ABOUT.fullmatch(path.name)
        if path.is_dir() or (_RECORDING.fullmatch(suffix) and not is_aside):
            kinds[suffix].append(path)
    if not kinds:
        raise UserError(
            f"{folder} is not a bag, and holds no recording, but "
            f"{listed((it.name for it in found), 10)}. Name a recording."
        )
    files = max(kinds.values(), key=lambda it: (len(it), sum(each.stat().st_size for each in it)))
    if others := [it.name for each in kinds.values() if each is not files for it in each]:
        notes.append(
            f"Files of another kind than {files[0].name} were left out: {listed(others, 6)}."
        )
    return files


def _matching(folder: Path, found: list[Path], pattern: str, notes: list[str]) -> list[Path]:
    recordings = [it for it in found if it.is_dir() or _RECORDING.fullmatch(it.suffix.lower())]
    fits = {it: bool(fields_of(it, pattern)) for it in recordings}
    others = [str(it.relative_to(folder)) for it in recordings if not fits[it]]
    if not any(fits.values()):
        raise UserError(
            f"--labels {pattern} matches no recording in {folder}, which has {listed(others, 4)}. "
            "Correct the pattern."
        )
    if others:
        notes.append(f"Files that --labels does not match were left out: {listed(others, 6)}.")
    return [it for it in recordings if fits[it]]


def _read_all(
    folder: Path, files: list[Path], options: ReadOptions, read: Reader
) -> list[Contents]:
    parts, size = [], 0
    for file in files:
        parts.append(read(file, options))
        if (size := size + 4 * parts[-1].samples.size) > MAX_UNPACKED:
            raise UserError(f"{folder} is past the limit of {MAX_UNPACKED >> 30} GiB. Name a part.")
    # One file cannot tell a constant label from a dead channel, but all of them can.
    guessed = Counter(it.guessed_labels for it in parts if it.guessed_labels)
    if not guessed or options.labels or len(files) < 2:
        return parts
    name = guessed.most_common(1)[0][0]
    if len(set().union(*map(_classes, parts))) == 1 and guessed[name] == len(parts):
        return [read(file, replace(options, labels=NO_LABELS)) for file in files]
    return [
        read(file, replace(options, labels=name)) if name in part.names else part
        for file, part in zip(files, parts, strict=True)
    ]


def _aligned(file: Path, part: Contents, first_file: Path, first: Contents) -> np.ndarray:
    """Its samples, in the order and the unit of the first file's."""

    def stream(of: Contents) -> Stream:
        return Stream(MIN_RATE, len(of.names), names=tuple(of.names))

    def described(of: Contents) -> str:
        rate = f" at {of.rate:g} Hz" if of.rate else ""
        return f"{len(of.names)} channels ({listed(of.names, 4)}){rate} in {of.unit or 'no unit'}"

    order = match_channels(stream(first), stream(part))
    rates, units = [it.rate for it in (part, first) if it.rate], {part.unit, first.unit}
    in_volts = units <= set(VOLTS_PER_UNIT)
    same_rate = len(rates) != 1 and (not rates or max(rates) / min(rates) < 1 + _SAME_RATE)
    same_unit = in_volts or len(units) == 1 or units == {"", "counts"}
    if order is None or len(part.names) != len(first.names) or not same_rate or not same_unit:
        raise UserError(
            f"{file} has {described(part)}, but {first_file.name} has {described(first)}. A folder "
            "is one recording: move the odd files out, or pass --channels, --rate or --unit."
        )
    scale = VOLTS_PER_UNIT[part.unit] / VOLTS_PER_UNIT[first.unit] if in_volts else 1.0
    return np.asarray(part.samples)[:, order] * np.float32(scale)


def _joined(folder: Path, files: list[Path], parts: list[Contents], notes: list[str]) -> Contents:
    first = parts[0]
    blocks = [_aligned(*each, files[0], first) for each in zip(files, parts, strict=True)]
    gaps: list[int] = []
    cues: list[tuple[int, Cue]] = []
    late: list[tuple[int, int]] = []
    start, numbered = 0, {("", 0)}
    for part, block in zip(parts, blocks, strict=True):
        gaps += [start + row for row in [0, *part.events.get("gaps", [])] if start + row]
        late += [(start + begin, start + stop) for begin, stop in part.events.get("late", [])]
        own = {0: Cue()} | dict(part.events.get("cues", []))
        # A repetition with a number that came before would replace that one.
        again = any((it.name, it.repetition) in numbered for it in own.values() if it.repetition)
        shift = max(number for _, number in numbered) if again else 0
        for row, cue in own.items():
            number = cue.repetition and cue.repetition + shift
            cues.append((start + row, replace(cue, repetition=number)))
            numbered.add((cue.name, number))
        start += len(block)
    events: dict = {"gaps": sorted(set(gaps)), "cues": cues, "late": late}
    if any(it.events.get("origin") == SIMULATED for it in parts):
        events["origin"] = SIMULATED
    for key in ("wearer", "visit", "condition"):
        if len(values := {it.events.get(key, "") for it in parts}) == 1:
            events[key] = values.pop()
    targets = [it.events["targets"] for it in parts if it.events.get("targets")]
    in_step = [len(it.values) for it in targets] == list(map(len, blocks))
    if in_step and len({(it.names, it.rate) for it in targets}) == 1:
        events["targets"] = replace(targets[0], values=np.concatenate([t.values for t in targets]))
    elif targets:
        notes.append("The files' targets differ in names or rate, and were left out.")
    return replace(
        first,
        format=f"folder of {len(parts)} × {first.format}",
        samples=np.concatenate(blocks),
        unit=first.unit if all(it.unit for it in parts) else "",
        events=events,
        notes=notes,
    )
