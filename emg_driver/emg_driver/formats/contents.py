"""What a reader found in a file, and what the user adds to it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emg_driver.recording import changes
from emg_runtime.errors import UserError
from emg_runtime.samples import ENVELOPE, RAW, Cue

NO_LABELS = "none"
_SLOWEST_RAW = 100.0  # Hz.


@dataclass(frozen=True)
class ReadOptions:
    """What a file or a device does not say, or says wrongly."""

    rate: float | None = None
    channels: str = ""  # A count, or names, numbers from 1 and ranges: "8", "1-4,7", "fcr,ecr".
    unit: str = ""
    kind: str = ""
    topic: str = ""  # A bag's topic, or an XDF stream's name.
    field: str = ""  # The numeric field of that topic, or the variable of a MAT or .npz file.
    labels: str = ""  # The column or variable with the labels, or "none".


@dataclass
class Contents:
    format: str
    samples: np.ndarray  # (samples, channels).
    names: list[str]
    rate: float | None = None
    unit: str = ""
    kind: str = ""
    events: dict[str, Any] = field(default_factory=dict)  # Further fields of Recording.
    notes: list[str] = field(default_factory=list)  # What was taken, and the flag that changes it.
    others: list[str] = field(default_factory=list)  # What else the file holds.


def listed(names: Iterable[str], most: int = 40) -> str:
    """For a message: bounded, on one line, and with nothing that steers a terminal."""
    items = list(names)
    text = ", ".join(printable(name)[:160] for name in items[:most]) or "nothing"
    return f"{text} and {len(items) - most} more" if len(items) > most else text


def printable(text: str) -> str:
    return "".join(it if it.isprintable() else " " for it in text)


def numbered(count: int) -> list[str]:
    return [f"ch{number}" for number in range(1, count + 1)]


def cues_of(labels: np.ndarray, names: list[str]) -> list[tuple[int, Cue]]:
    """Turn one index into `names` a row, negative for none, into cues."""
    rows = [0, *changes(labels)] if len(labels) else []
    return [(row, Cue(names[labels[row]] if labels[row] >= 0 else "")) for row in rows]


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


def guess_kind(samples: np.ndarray, rate: float | None) -> str:
    """An envelope stays above zero and changes slowly; raw EMG, even with an offset, does not."""
    if rate is not None and rate < _SLOWEST_RAW:
        return ENVELOPE
    head = samples[:200_000]
    head = head[np.isfinite(head).all(axis=1)].astype(float)
    lag = max(1, round((rate or 0) * 0.005))
    if len(head) < 10 * lag:
        return RAW
    spread = head.std(axis=0)
    live = spread > 0
    if not live.any() or (head.min(axis=0) < -0.5 * spread).any():
        return RAW
    change = (head[lag:] - head[:-lag]).std(axis=0)[live] / spread[live]
    # Drift is slow too, but it rides on an offset, where an envelope comes back near zero.
    floor = np.percentile(head, 1, axis=0)[live] / np.percentile(head, 99, axis=0)[live].clip(1e-12)
    return ENVELOPE if np.median(change) < 0.4 and np.median(floor) < 0.5 else RAW
