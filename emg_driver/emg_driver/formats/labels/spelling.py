"""Gives each class its commonest spelling, and takes stray labels out."""

import re
from collections import Counter
from dataclasses import replace
from difflib import get_close_matches

from emg_driver.formats.columns import fold
from emg_runtime.channels import listed
from emg_runtime.samples import Cue

_MISSING = frozenset(["", "null", "nan", "na", "n/a", "<na>", "#n/a"])
_STRAY_ROWS, _STRAY_SHARE = 2, 0.02  # A stray has so few rows, also beside the largest class's.


def is_missing(label: str) -> bool:
    return fold(label) in _MISSING


def tidied(cues: list[tuple[int, Cue]], length: int, notes: list[str]) -> list[tuple[int, Cue]]:
    """Letter case, spaces for underscores, and marks at either end make no new class."""
    rows: Counter[str] = Counter()
    for (start, cue), stop in zip(cues, [*(row for row, _ in cues[1:]), length], strict=False):
        rows[cue.name] += stop - start
    commonest: dict[str, str] = {}
    names = {
        name: "" if is_missing(name) else commonest.setdefault(_key(name), name)
        for name, _ in rows.most_common()
    }
    totals: Counter[str] = Counter()
    for name, count in rows.items():
        totals[names[name]] += count * bool(names[name])
    most = min(_STRAY_ROWS, _STRAY_SHARE * max(totals.values(), default=0))
    rare = [name for name in names if names[name] and totals[names[name]] <= most]
    # A slip lies within another label's hold, or is nearly that label.
    threes = zip(cues, cues[1:], cues[2:], strict=False)
    within = {it.name for (_, a), (_, it), (_, b) in threes if a.name == b.name != ""}
    usual = [name for name, count in totals.items() if count > most]
    within |= {it for it in rare if any(name[1:] and name in it for name in usual)}
    strays = [it for it in rare if it in within or get_close_matches(it, usual, 1, 0.7)]
    if kept := [it for it in rare if it not in strays]:
        notes.append(f"These classes have only a sample or two: {listed(map(repr, kept), 6)}.")
    if strays:
        notes.append(
            f"Stray labels are no class, and were left out: {listed(map(repr, strays), 6)}."
        )
        names |= dict.fromkeys(strays, "")
    if merged := [f"{old!r} as {new!r}" for old, new in names.items() if new and new != old]:
        notes.append(f"Labels were read in their commonest spelling: {listed(merged, 6)}.")
    result: list[tuple[int, Cue]] = []
    for at, (row, cue) in enumerate(cues):
        new = replace(cue, name=names[cue.name])
        # A cue that the file itself says again begins a new hold.
        if not result or new != result[-1][1] or cue == cues[at - 1][1]:
            result.append((row, new))
    return result


def _key(name: str) -> str:
    return re.sub(r"[\s_]+", " ", fold(name)).rstrip(" .,;:!").strip(" '\"`") or name
