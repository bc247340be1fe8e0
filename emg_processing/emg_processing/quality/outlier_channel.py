"""Finds the one channel whose level fits none of the gestures that the other channels show."""

import numpy as np

# Spreads of the logarithm of a level, beyond that of the calibration: of one channel, and of all.
_OWN_SPREAD, _COMMON_SPREAD = 0.12, 0.3
_MISFIT = 30.0  # The squared distance that leaving the channel out must take away.
_REST_FITS = 3.0  # The squared distance that may remain, for each channel.


class OutlierChannel:
    """`levels` are the RMS of calibration windows, as (windows, channels), in the source's unit."""

    def __init__(self, levels: np.ndarray, labels: np.ndarray) -> None:
        logs = np.log(np.maximum(levels, 1e-6 * levels.mean() + 1e-300))
        self._centres = np.array(
            [np.median(logs[labels == it], axis=0) for it in np.unique(labels)]
        )
        residuals = logs - self._centres[labels]
        spread = residuals.T @ residuals / len(logs) + _COMMON_SPREAD**2
        self._precision = np.linalg.inv(spread + _OWN_SPREAD**2 * np.eye(len(spread)))

    def misfit(self, powers: list[float] | np.ndarray) -> tuple[int, float]:
        """The channel, and a severity that is 1 at the threshold of an alarm."""
        offsets = 0.5 * np.log(powers) - self._centres
        pulls = offsets.dot(self._precision)
        distances = (pulls * offsets).sum(axis=1)
        nearest = min(distances.tolist())
        if nearest < _MISFIT:
            return 0, 0.0
        without = (distances[:, None] - pulls * pulls / self._precision.diagonal()).min(axis=0)
        channel = int(without.argmin())
        if without[channel] > _REST_FITS * len(without):
            return 0, 0.0
        return channel, (nearest - without.item(channel)) / _MISFIT
