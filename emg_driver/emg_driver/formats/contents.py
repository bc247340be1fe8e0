"""What a reader found in a file, and what the user adds to it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emg_runtime.recording import changes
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
    labels: str = ""  # The column, variable, stream, topic or file with the labels, or "none".
    layout: str = ""  # How the electrodes lie; see Stream.


@dataclass
class Contents:
    format: str
    samples: np.ndarray  # (samples, channels).
    names: list[str]
    rate: float | None = None
    unit: str = ""
    kind: str = ""
    layout: str = ""
    named: bool = True  # False: a bag that does not say which of a device's channels these are.
    guessed_labels: str = ""  # The column that was taken for the labels by its values alone.
    events: dict[str, Any] = field(default_factory=dict)  # Further fields of Recording.
    notes: list[str] = field(default_factory=list)  # What was taken, and the flag that changes it.
    others: list[str] = field(default_factory=list)  # What else the file holds.
    unread: list[str] = field(default_factory=list)  # Those of them that no Recording keeps.


def cues_of(labels: np.ndarray, names: list[str]) -> list[tuple[int, Cue]]:
    """Turn one index into `names` a row, negative for none, into cues."""
    rows = [0, *changes(labels)] if len(labels) else []
    return [(row, Cue(names[labels[row]] if labels[row] >= 0 else "")) for row in rows]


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
