"""Mains notches and the high-pass, continued from block to block."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

try:  # The loop of sosfilt. On one hop, the checks around it take ten times as long.
    from scipy.signal._sosfilt import _sosfilt
except ImportError:
    _sosfilt = None

MAINS = (50.0, 60.0)
_NOTCH_QUALITY = 30.0


class StreamFilter:
    """Starts from its first sample, so an electrode's offset makes no transient."""

    def __init__(self, rate: float, highpass: float, notches: Sequence[float]) -> None:
        sections = [signal.butter(2, highpass, "highpass", fs=rate)] if highpass else []
        sections += [signal.iirnotch(hertz, _NOTCH_QUALITY, fs=rate) for hertz in notches]
        self._sections = np.array([np.concatenate(section) for section in sections])
        self._steady = signal.sosfilt_zi(self._sections) if sections else np.empty(0)
        self._state: np.ndarray | None = None

    def clear(self) -> None:
        self._state = None

    def process(self, block: np.ndarray) -> np.ndarray:
        """Filter C-ordered float64 (channels, samples) in place. There must be a sample."""
        sections = self._sections
        if not len(sections):
            return block
        if self._state is None:
            self._state = self._steady * block[:, :1, None]
        if _sosfilt:
            _sosfilt(sections, block, self._state)
        else:
            block[:], state = signal.sosfilt(sections, block, zi=self._state.swapaxes(0, 1))
            self._state = state.swapaxes(0, 1)
        return block


def likely_mains(samples: np.ndarray, rate: float) -> float:
    """60 if the spectrum clearly peaks there, else 50."""
    finite = samples[np.isfinite(samples).all(axis=1)][: int(120 * rate)]
    if rate < 150 or len(finite) < 2 * rate:
        return MAINS[0]
    hertz, power = signal.welch(finite, rate, nperseg=int(rate), axis=0, average="median")
    power = power.sum(axis=1)

    def peak(mains: float) -> float:
        distance = np.abs(hertz - mains)
        around = np.median(power[(distance > 2) & (distance < 7)])
        return power[distance <= 1].max() / max(around, 1e-300)

    return MAINS[1] if peak(MAINS[1]) > max(2.0, peak(MAINS[0])) else MAINS[0]
