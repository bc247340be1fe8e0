"""Who made which recording, and which stretches each fold learns from and is tested on."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, Targets, is_rest

SPLITS = ("repetition", "file", "wearer")
Stretches = dict[int, list[tuple[int, int]]]  # Starts and stops, by a recording's index.


@dataclass(frozen=True)
class Fold:
    name: str
    wearer: str
    train: Stretches
    test: Stretches


def find_wearers(recordings: Sequence[Recording], pattern: str = "") -> list[str]:
    """By `pattern`, or as the files say, or from paths such as anna_day1.csv and anna/day1.csv."""
    if pattern:
        return [_matched(pattern, it.name) for it in recordings]
    if all(it.wearer for it in recordings):
        return [it.wearer for it in recordings]
    paths = [Path(it.name) for it in recordings]
    prefixes = [it.stem.partition("_")[0] if "_" in it.stem else "" for it in paths]
    stems = [it.stem.rpartition("_")[0] if it.stem.count("_") > 1 else "" for it in paths]
    for guess in ([it.parent.name for it in paths], prefixes, stems):
        if _are_people(guess, recordings):
            return guess
    shared = prefixes[0] if len(set(prefixes)) == 1 else ""
    return [it.wearer or shared or "wearer" for it in recordings]


def make_folds(
    recordings: Sequence[Recording], wearers: Sequence[str], split: str, most: int
) -> list[Fold]:
    """Only a split by wearer learns from other people."""
    if split not in SPLITS:
        raise UserError(f"--split is {split!r}, but must be one of: {', '.join(SPLITS)}.")
    whole = {index: [(0, len(it))] for index, it in enumerate(recordings)}
    people = {name: [at for at in whole if wearers[at] == name] for name in wearers}
    if split == "wearer":
        if len(people) < 2:
            raise UserError(
                "A split by wearer needs two people, but the recordings seem to be of one. Name "
                "them PERSON_BLOCK, or say which part of a path is the wearer with --wearer."
            )
        return [
            Fold(
                name,
                name,
                {at: whole[at] for at in whole if at not in own},
                {at: whole[at] for at in own},
            )
            for name, own in people.items()
        ]
    folds = []
    for name, own in people.items():
        if split == "file":
            parts = [(Path(recordings[at].name).name, {at: whole[at]}) for at in own]
        else:
            parts = _by_repetition({at: recordings[at] for at in own}, most)
        if len(parts) < 2:
            raise UserError(
                f"{name} has only one {split}, so nothing is left to test on. Give more "
                "recordings, or choose another --split."
            )
        for title, test in parts:
            train: Stretches = defaultdict(list)
            for at, spans in (item for _, it in parts if it is not test for item in it.items()):
                train[at] += spans
            folds.append(Fold(f"{name}/{title}", name, _joined(train), _joined(test)))
    return folds


def cut(recording: Recording, spans: Sequence[tuple[int, int]]) -> Recording:
    """Only these stretches, with a gap before each: no tested sample can reach the training."""
    rows = np.concatenate([np.arange(start, stop) for start, stop in spans])
    gaps, cues, late, offset = [], [], [], 0
    for start, stop in spans:
        shift = offset - start
        gaps += [offset] * bool(offset) + [it + shift for it in recording.gaps if start < it < stop]
        cues += [(offset, recording.cue_at(start))]
        cues += [(row + shift, cue) for row, cue in recording.cues if start < row < stop]
        clipped = [(max(a, start) + shift, min(b, stop) + shift) for a, b in recording.late]
        late += [(a, b) for a, b in clipped if a < b]
        offset += stop - start
    if targets := recording.targets:
        targets = Targets(targets.names, recording.targets_at(rows), recording.stream.rate)
    samples = recording.samples[rows]
    return replace(recording, samples=samples, gaps=gaps, cues=cues, late=late, targets=targets)


def _matched(pattern: str, name: str) -> str:
    try:
        found = re.search(pattern, name)
    except re.error as error:
        raise UserError(f"--wearer {pattern} is no regular expression: {error}.") from error
    if not found:
        raise UserError(f"--wearer {pattern} matches nothing in {name}. Correct the pattern.")
    return found[found.lastindex or 0]


def _are_people(names: Sequence[str], recordings: Sequence[Recording]) -> bool:
    """Files that are named after their gesture are not."""
    classes: dict[str, set[str]] = defaultdict(set)
    for name, recording in zip(names, recordings, strict=True):
        classes[name] |= {it for it in recording.classes if not is_rest(it)}
    shared = set.intersection(*classes.values()) or not any(classes.values())
    return all(names) and len(classes) > 1 and bool(shared)


def _by_repetition(recordings: dict[int, Recording], most: int) -> list[tuple[str, Stretches]]:
    """The nth repetition of every class goes to fold n, with the rest that leads up to it."""
    numbered = []
    seen: dict[str, dict[tuple[int, int], int]] = defaultdict(dict)
    for at, recording in recordings.items():
        holds, start = recording.holds(), 0
        if not holds:  # Targets alone: equal blocks of time.
            edges = np.linspace(0, len(recording), most + 1).astype(int).tolist()
            numbered += [(at, *span, number) for number, span in enumerate(pairwise(edges))]
        for (begin, stop, cue), after in zip(holds, [*holds[1:], None], strict=False):
            if after and is_rest(cue.name) and not is_rest(after[2].name):
                gaps = recording.gaps
                if bisect_left(gaps, stop) == bisect_left(gaps, after[0] + 1):
                    continue
            own, key = seen[cue.name], (at, cue.repetition or -1 - begin)
            stop = stop if after else len(recording)
            numbered.append((at, start, stop, own.setdefault(key, len(own))))
            start = stop
    counts = [len(own) for name, own in seen.items() if not is_rest(name)]
    count = min(most, max(counts, default=most))
    parts: list[Stretches] = [defaultdict(list) for _ in range(count)]
    for at, start, stop, number in numbered:
        parts[number % count][at].append((start, stop))
    return [(str(number + 1), part) for number, part in enumerate(parts) if part]


def _joined(stretches: Stretches) -> Stretches:
    joined: Stretches = {}
    for at, spans in sorted(stretches.items()):
        own = joined[at] = []
        for start, stop in sorted(spans):
            own.append((own.pop()[0] if own and own[-1][1] == start else start, stop))
    return joined
