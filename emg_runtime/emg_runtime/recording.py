"""A recording: samples, their labels, and where the signal breaks."""

import hashlib
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emg_runtime.safety.engagement import Event
from emg_runtime.samples import REPLAYED, Block, Cue, Stream

RESTING = ("neutral", "rest", "relax", "no_motion")


def is_rest(name: str) -> bool:
    return name.casefold() in RESTING


@dataclass(frozen=True)
class Targets:
    """What the wearer did or aimed at, such as a glove's readings. They start with the samples."""

    names: tuple[str, ...]
    values: np.ndarray  # float32 (rows, names), in the targets' own units.
    rate: float


@dataclass
class Recording:
    """Positions are rows of `samples`, from 0, and every list is in their order."""

    name: str
    samples: np.ndarray  # float32 (samples, channels), as on emg/raw.
    stream: Stream
    gaps: list[int] = field(default_factory=list)  # First rows after a loss or a new trial.
    cues: list[tuple[int, Cue]] = field(default_factory=list)
    late: list[tuple[int, int]] = field(default_factory=list)  # Start and stop.
    origin: str = REPLAYED  # Simulated signals stay simulated.
    profiles: list[tuple[int, bytes]] = field(default_factory=list)  # As used in a bag's run.
    events: list[Event] = field(default_factory=list)  # Its Stop and Enable, by row.
    config: dict[str, Any] = field(default_factory=dict)  # The rig that recorded a bag.
    gravity: tuple[float, float, float] | None = None  # The mean acceleration on a bag's emg/imu.
    notes: list[str] = field(default_factory=list)  # What reading it took for granted.
    targets: Targets | None = None
    wearer: str = ""
    visit: str = ""
    condition: str = ""
    selection: str = ""  # The --channels with which it was read.

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def classes(self) -> list[str]:
        """Class names, in the order of their first cue."""
        return list(dict.fromkeys(cue.name for _, cue in self.cues if cue.name))

    @property
    def fingerprint(self) -> str:
        """Lets `evaluate` warn when it is given the training data."""
        return hashlib.sha256(self.samples[:10_000].tobytes()).hexdigest()[:12]

    def holds(self) -> list[tuple[int, int, Cue]]:
        """Start, stop and cue of each labelled stretch. A gap ends a stretch."""
        return [span for span in self._spans(self.gaps) if span[2].name]

    def blocks(self, size: int) -> Iterator[Block]:
        """Cut at multiples of `size`, and wherever a flag or the cue changes."""
        gaps, late_edges = set(self.gaps), [edge for span in self.late for edge in span]
        for start, stop, cue in self._spans([*self.gaps, *late_edges]):
            late = bisect_right(late_edges, start) % 2 == 1
            while start < stop:
                end = min(stop, (start // size + 1) * size)
                yield Block(self.samples[start:end], gap=start in gaps, late=late, cue=cue)
                start = end

    def _spans(self, cuts: list[int]) -> Iterator[tuple[int, int, Cue]]:
        cues, cue = dict(self.cues), Cue()
        edges = sorted(row for row in {0, *cuts, *cues} if row < len(self))
        for start, stop in zip(edges, [*edges[1:], len(self)], strict=False):
            cue = cues.get(start, cue)
            yield start, stop, cue


def changes(values: np.ndarray) -> list[int]:
    """The rows whose value differs from that of the row before."""
    return (np.flatnonzero(values[1:] != values[:-1]) + 1).tolist()
