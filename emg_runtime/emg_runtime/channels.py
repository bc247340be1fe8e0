"""Channels by name: choosing some, and matching those of two signals."""

import re
from collections.abc import Iterable, Sequence

from emg_runtime.errors import UserError
from emg_runtime.samples import RING, Stream

_FEWEST_IN_RING = 6
_ASIDES = re.compile(r"[(\[][^()\[\]]*[)\]]|\b(?:simulated|s?emg|[mµμu]?v|counts)\b")


def listed(names: Iterable[str], most: int = 40) -> str:
    """For a message: bounded, on one line, and with nothing that steers a terminal."""
    items = list(names)
    text = ", ".join(printable(name)[:160] for name in items[:most]) or "nothing"
    return f"{text} and {len(items) - most} more" if len(items) > most else text


def printable(text: str) -> str:
    return "".join(it if it.isprintable() else " " for it in text)


def numbered(count: int) -> list[str]:
    return [f"ch{number}" for number in range(1, count + 1)]


def choose_channels(wanted: str, names: list[str], others: Sequence[str] = ()) -> list[int]:
    """Indices into `names`. The `others` follow them, and can be chosen only by name."""
    folded = [name.casefold() for name in [*names, *others]]
    items = [f"1-{wanted.strip()}"] if wanted.strip().isdecimal() else wanted.split(",")
    chosen: list[int] = []
    while items:
        # A name may have commas in it, so the longest match comes first.
        for count in range(min(len(items), 4), 0, -1):
            item = ",".join(items[:count]).strip()
            if item.casefold() in folded:
                break
        del items[:count]
        span = re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", item)
        if span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            chosen += range(int(span[1]) - 1, int(span[2] or span[1]))
        elif item.casefold() in folded:
            chosen.append(folded.index(item.casefold()))
        elif item or not (items or chosen):
            more = f" By name there are also: {listed(others)}." if others else ""
            raise UserError(
                f"--channels asks for {item or wanted}, but there are {len(names)}: "
                f"{listed(names)}.{more} "
                "Give a count, or names, numbers from 1 and ranges, such as 1-4,7."
            )
    return chosen


def has_real_names(stream: Stream) -> bool:
    """False if the names only count the channels, as `ch1` and `EMG 2` do."""
    keys = _keys(stream.names)
    return len(set(keys)) == len(keys) and len({re.sub(r"\d", "", key) for key in keys}) > 1


def is_ring(stream: Stream) -> bool:
    """Where no layout is stated: a few electrodes, or ones named for their muscles, lie loose."""
    likely = stream.channels >= _FEWEST_IN_RING and not has_real_names(stream)
    return stream.layout == RING if stream.layout else likely


def match_channels(wanted: Stream, given: Stream, selection: str = "") -> list[int] | None:
    """For each channel of `wanted`, its place in `given`. None if they are other channels.

    `selection` is the --channels with which `wanted` was taken from a larger signal.

    >>> match_channels(Stream(200, 2, names=("fcr", "ecr")), Stream(200, 2, names=("ECR", "FCR")))
    [1, 0]
    """
    ours, theirs = _keys(wanted.names), _keys(given.names)
    alike = wanted.channels == given.channels
    unique = len(set(ours)) == len(ours) and len(set(theirs)) == len(theirs)
    found = bool(ours) and unique and set(ours) <= set(theirs)
    if found and (alike or selection or has_real_names(wanted)):
        return [theirs.index(key) for key in ours]
    if has_real_names(wanted) and has_real_names(given):
        return None
    if alike:
        return list(range(wanted.channels))
    try:
        chosen = choose_channels(selection, list(given.names) or numbered(given.channels))
    except UserError:
        return None
    return chosen if len(chosen) == wanted.channels else None


def _keys(names: Iterable[str]) -> list[str]:
    """The same for every letter case, and with or without a unit or the word EMG."""
    spaced = (name.casefold().replace("_", " ") for name in names)
    return [re.sub(r"\W", "", _ASIDES.sub(_kept, name)) for name in spaced]


def _kept(aside: re.Match[str]) -> str:
    """A remark in brackets stays, unless it is a unit."""
    return _ASIDES.sub("", aside[0][1:-1]) if aside[0][0] in "([" else ""
