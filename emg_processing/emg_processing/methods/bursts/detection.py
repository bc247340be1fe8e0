"""Finds bursts in an envelope, and learns the threshold that they must cross."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.bursts import Burst
from emg_runtime.samples import Cue

SHORTEST = 10  # Envelope samples.
LONGEST_SECONDS = 8.0
_QUIET_SECONDS, _QUIET_SHARE = 0.4, 0.2
_NOISE_MARGIN = 6.0  # Standard deviations.
_USUAL_SHARE = 0.08  # Of the peak: about where the published threshold lies in its bursts.
_SHARES = np.geomspace(0.02, 0.6, 14)
_RELEASE = 0.7

Repetition = tuple[int, int, Cue]


@dataclass(frozen=True)
class Threshold:
    """A burst starts at `start` above the resting level, and lasts until it is below `stop`."""

    rest: np.ndarray  # Of each channel.
    start: float
    stop: float


class BurstDetector:
    """Takes one envelope sample at a time. Several channels are averaged."""

    def __init__(self, threshold: Threshold, rate: float) -> None:
        self.threshold = threshold
        self._rest, self._longest = float(threshold.rest.mean()), round(LONGEST_SECONDS * rate)
        self._first = 0
        self.clear()

    def clear(self) -> None:
        """The signal broke. A burst counts only if its beginning was seen."""
        self._rows: list[np.ndarray] = []
        self.armed = False

    @property
    def idle(self) -> bool:
        return self.armed and not self._rows

    def step(self, sample: int, values: np.ndarray) -> Burst | None:
        level, rows = sum(values.tolist()) / len(values) - self._rest, self._rows
        if not rows:
            if level < self.threshold.start:
                self.armed = True
            elif self.armed:
                self._first, self._rows = sample, [values]
            return None
        ended = level < self.threshold.stop
        if not ended and len(rows) < self._longest:
            rows.append(values)
            return None
        self._rows, self.armed = [], ended
        if len(rows) < SHORTEST:
            return None
        return Burst(self._first, sample, np.array(rows) - self.threshold.rest, ended)


class Envelope(NamedTuple):
    """A recording's envelope, without its moments of doubt."""

    samples: list[int]
    values: np.ndarray
    breaks: set[int]  # Samples before which the signal broke.
    holds: list[Repetition]  # The cues that ask for a burst.
    rests: list[Repetition]

    def bursts(self, threshold: Threshold, rate: float) -> list[Burst]:
        detector, found = BurstDetector(threshold, rate), []
        for sample, values in zip(self.samples, self.values, strict=True):
            if sample in self.breaks:
                detector.clear()
            if burst := detector.step(sample, values):
                found.append(burst)
        return found


def sort_into(holds: Sequence[Repetition], bursts: Sequence[Burst]) -> list[list[Burst]]:
    """For each hold, the bursts that overlap it more than any other, longest first."""
    starts, owned = [hold[0] for hold in holds], [list[Burst]() for _ in holds]
    for burst in sorted(bursts, key=lambda it: it.first - it.last):
        near = range(
            max(bisect_right(starts, burst.first) - 1, 0), bisect_right(starts, burst.last)
        )
        overlaps = {i: min(holds[i][1], burst.last) - max(holds[i][0], burst.first) for i in near}
        if overlaps and max(overlaps.values()) > 0:
            owned[max(overlaps, key=overlaps.__getitem__)].append(burst)
    return owned


def from_rest(resting: np.ndarray) -> Threshold:
    """Clear of the noise of these (samples, channels)."""
    level = resting.mean(axis=1)
    margin = max(_NOISE_MARGIN * level.std(), 0.25 * abs(np.median(level)), 1e-12)
    return Threshold(np.median(resting, axis=0), float(margin), float(_RELEASE * margin))


def quietest(values: np.ndarray, rate: float) -> np.ndarray:
    """The rows of the quietest stretches. Labels would also take in the tails of bursts."""
    pieces = np.array_split(values, max(1, int(len(values) / (_QUIET_SECONDS * rate))))
    pieces.sort(key=lambda piece: piece.mean())
    return np.concatenate(pieces[: max(1, int(_QUIET_SHARE * len(pieces)))])


def learn_threshold(envelopes: Sequence[Envelope], rate: float) -> Threshold:
    """From rest. With cues, as much higher as gives one burst for each cue and none between."""
    values = np.concatenate([envelope.values for envelope in envelopes])
    floor = from_rest(quietest(values, rate))
    peak = np.quantile(values.mean(axis=1), 0.98) - floor.rest.mean()
    cued = any(envelope.holds for envelope in envelopes)
    starts = np.unique(np.maximum(peak * (_SHARES if cued else _USUAL_SHARE), floor.start))
    candidates = [Threshold(floor.rest, float(it), float(_RELEASE * it)) for it in starts]
    scores = np.array([sum(_score(it, each, rate) for it in envelopes) for each in candidates])
    best = np.flatnonzero(scores == scores.max())
    return candidates[best[len(best) // 2]]


def _score(envelope: Envelope, threshold: Threshold, rate: float) -> int:
    """An unlabelled burst is no fault: it may be a gesture that is not being taught."""
    bursts = envelope.bursts(threshold, rate)
    owned = [own for own in sort_into(envelope.holds, bursts) if own]
    strays = sum(len(own) - 1 for own in owned)
    for (start, stop, _), own in zip(
        envelope.rests, sort_into(envelope.rests, bursts), strict=True
    ):
        strays += sum(start <= burst.first and burst.last <= stop for burst in own)
    return 2 * sum(own[0].ended for own in owned) - strays
