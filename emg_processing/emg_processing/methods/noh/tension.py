"""Quasi-tension, the two-threshold onset, and the features of a contraction (Noh et al. 2018)."""

from collections import deque

import numpy as np
from scipy import signal

FILTER = ([36.84], [1.0, 27.32, 178.4])  # In s. Its gain at rest is 0.2065, not 1.
ONSET_SECONDS = 0.45  # The second threshold.
MAV, VAR, WL, RMS = range(4)
_SECTION_SECONDS = 2.0  # Of a longer contraction only this much counts: the paper's test length.


class QuasiTension:
    """Sums up one hop of rectified EMG after another."""

    def __init__(self, rate: float) -> None:
        self._b, self._a = signal.bilinear(*FILTER, fs=rate)
        self._steady = signal.lfilter_zi(self._b, self._a)
        self._state: np.ndarray | None = None
        self._last: np.ndarray | None = None

    def clear(self) -> None:
        self._state = self._last = None

    def step(self, rectified: np.ndarray) -> np.ndarray:
        """From (channels, samples) to four means for each channel: of the tension, its square,
        the size of its steps, and the square of the EMG."""
        rectified = rectified.astype(float)
        if self._state is None:
            self._state = rectified.mean(axis=1, keepdims=True) * self._steady
        tension, self._state = signal.lfilter(self._b, self._a, rectified, zi=self._state)
        before = tension[:, :1] if self._last is None else self._last
        steps = np.abs(tension - np.concatenate([before, tension[:, :-1]], axis=1))
        self._last = tension[:, -1:]
        return np.array([tension, np.square(tension), steps, np.square(rectified)]).mean(axis=2)


class Contraction:
    """Follows the stretch in which the mean normalised tension stays above the first threshold."""

    def __init__(self, scale: np.ndarray, threshold: float, hop_seconds: float) -> None:
        self._scale, self._threshold, self._hop_seconds = scale, threshold, hop_seconds
        self._section: deque[np.ndarray] = deque(maxlen=round(_SECTION_SECONDS / hop_seconds))
        self._hops = 0

    @property
    def seconds(self) -> float:
        return self._hops * self._hop_seconds

    @property
    def has_begun(self) -> bool:
        return self.seconds >= ONSET_SECONDS - 1e-9

    def clear(self) -> None:
        self._section.clear()
        self._hops = 0

    def step(self, means: np.ndarray) -> None:
        if (means[MAV] / self._scale).mean() >= self._threshold:
            self._section.append(means)
            self._hops += 1
        else:
            self.clear()

    def features(self) -> np.ndarray:
        """MAV, VAR, WL and RMS of the stretch, as (4, channels).

        VAR removes no mean, as published. WL is per sample, or it would measure the duration.
        """
        tension, square, steps, power = np.mean(self._section, axis=0)
        return np.array([tension, square / self._scale, steps, np.sqrt(power)]) / self._scale


def first_threshold(active: float, resting: float) -> float:
    return (active + resting) / 2
