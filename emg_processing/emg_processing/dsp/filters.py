"""Mains notches and the high-pass, continued from block to block."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

HIGHPASS = 20.0
MAINS = (50.0, 60.0)
_NOTCH_QUALITY = 30.0


class StreamFilter:
    """Starts from its first sample, so an electrode's offset makes no transient."""

    def __init__(self, rate: float, highpass: float, notches: Sequence[float]) -> None:
        sections = [signal.butter(2, highpass, "highpass", fs=rate)] if highpass else []
        sections += [signal.iirnotch(hertz, _NOTCH_QUALITY, fs=rate) for hertz in notches]
        self._sections = sections
        self._states: list[np.ndarray] = []

    def clear(self) -> None:
        self._states = []

    def process(self, block: np.ndarray) -> np.ndarray:
        """Filter (channels, samples). There must be a sample."""
        # One section at a time: on a single hop, sosfilt's checks take longer than three of these.
        for index, (b, a) in enumerate(self._sections):
            if index == len(self._states):
                self._states.append(signal.lfilter_zi(b, a) * block[:, :1])
            block, self._states[index] = signal.lfilter(b, a, block, zi=self._states[index])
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
