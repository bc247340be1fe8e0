"""Spots the wake gesture: a peak of power with the taught pattern, strength and course in time."""

from collections import deque
from collections.abc import Callable

import numpy as np

from emg_processing.profile import Arrays

_LAGS = (-0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4)  # Seconds from the peak: the windows of a glimpse.
GLIMPSE, _PEAK, _CORE = len(_LAGS), 2, slice(1, 4)
_PEAK_SECONDS = 0.25  # A peak is the strongest window for this long on each side.
RIVALS = 60  # The other movements that are most like it, from which it is told apart.
_SHRINKAGE, _COURSE_VARIANCE = 0.3, 0.1
_UNLIKENESS = 0.5  # Its weight, beside the place between the gesture (0) and its rivals (1).
_LEAST_PAUSE = 1.0  # Seconds between two switches.
_RELEASED = 0.8  # The log power falls this far under a switch's peak, before another can come.

Loudness = Callable[[np.ndarray], np.ndarray]


def glimpse_rows(peak: int, count: int, hop: float) -> np.ndarray:
    """Which of `count` windows, `hop` seconds apart, make the glimpse of a peak."""
    return np.clip(peak + np.round(np.array(_LAGS) / hop).astype(int), 0, count - 1)


def reach(hop: float) -> int:
    return max(1, round(_PEAK_SECONDS / hop))


class Likeness:
    """From glimpses of the gesture, as (glimpses, GLIMPSE, features)."""

    def __init__(self, taught: np.ndarray, model: Arrays, loudness: Loudness) -> None:
        self._loudness, self._whitening = loudness, model["whitening"]
        cores, levels = taught[:, _CORE].mean(axis=1), loudness(taught)
        self._centre, self._level = cores.mean(axis=0), np.median(levels[:, _PEAK])
        self._course = np.median(levels - levels[:, _PEAK, None], axis=0)
        # As far as each lies from the mean of the others.
        self._usual = np.median(self._distance(taught)) * (len(taught) / (len(taught) - 1)) ** 2

    def misfit(self, glimpses: np.ndarray) -> np.ndarray:
        """About 1 for the gesture. More for another pattern, a weaker peak or a longer one."""
        levels = self._loudness(glimpses)
        weaker = np.maximum(self._level - levels[:, _PEAK], 0)
        longer = np.maximum(levels - levels[:, _PEAK, None] - self._course, 0)
        pattern = self._distance(glimpses) / (self._usual + 1e-9)
        return pattern + np.square(weaker) + np.square(longer).mean(axis=1)

    def _distance(self, glimpses: np.ndarray) -> np.ndarray:
        offsets = glimpses[:, _CORE].mean(axis=1) - self._centre
        return np.square(offsets @ self._whitening).sum(axis=1)


class WakeModel:
    """The likeness to the gesture, and a linear discriminant between it and its rivals."""

    def __init__(
        self,
        taught: np.ndarray,
        rivals: np.ndarray,
        limit: float,
        model: Arrays,
        loudness: Loudness,
    ) -> None:
        self.loudness, self._limit = loudness, limit
        self._likeness = Likeness(taught, model, loudness)
        own, others, size = self._vectors(taught), self._vectors(rivals), taught.shape[-1]
        spread = _COURSE_VARIANCE * np.eye(own.shape[1])
        spread[:size, :size] = model["within"]
        spread = spread / 2 + (np.cov(own.T) + np.cov(others.T)) / 4
        spread = (1 - _SHRINKAGE) * spread + _SHRINKAGE * np.diag(spread.diagonal() + 1e-6)
        self._centre = own.mean(axis=0)
        apart = others.mean(axis=0) - self._centre
        self._weights = np.linalg.solve(spread, apart)
        self._weights /= self._weights @ apart + 1e-12

    def matches(self, glimpses: np.ndarray) -> np.ndarray:
        place = (self._vectors(glimpses) - self._centre) @ self._weights
        return place + _UNLIKENESS * self._likeness.misfit(glimpses) < self._limit

    def _vectors(self, glimpses: np.ndarray) -> np.ndarray:
        levels = self.loudness(glimpses)
        peak = levels[:, _PEAK, None]
        return np.hstack([glimpses[:, _CORE].mean(axis=1), 2 * (levels - peak), peak])


class WakeDetector:
    """Answers 0.4 s after the gesture's peak, and once, however long the gesture is held."""

    def __init__(self, hop: float) -> None:
        self._hop, self._reach, self._wait = hop, reach(hop), max(1, round(_LAGS[-1] / hop))
        self._rows: deque[np.ndarray] = deque(maxlen=self._reach + self._wait + 1)
        self._levels: deque[float] = deque(maxlen=self._rows.maxlen)
        self._paused, self._held_above = 0.0, np.inf

    def clear(self) -> None:
        """The signal broke. A gesture that is still held must not count again."""
        self._rows.clear()
        self._levels.clear()

    def step(self, row: np.ndarray, model: WakeModel) -> bool:
        self._rows.append(row)
        self._levels.append(float(model.loudness(row)))
        self._paused -= self._hop
        levels, peak = list(self._levels), len(self._levels) - 1 - self._wait
        if peak < 0:
            return False
        if levels[peak] < self._held_above:
            self._held_above = np.inf
        highest = levels[peak] >= max(levels[: peak + self._reach + 1])
        if not highest or self._paused > 0 or self._held_above < np.inf:
            return False
        glimpse = np.array(self._rows, float)[glimpse_rows(peak, len(levels), self._hop)]
        if matched := bool(model.matches(glimpse[None])[0]):
            self._paused, self._held_above = _LEAST_PAUSE, levels[peak] - _RELEASED
        return matched
