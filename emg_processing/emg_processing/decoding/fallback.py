"""Going on without failed channels, from the training windows that a profile keeps."""

from functools import lru_cache

import numpy as np

from emg_processing.decoding.classifier import example_levels
from emg_processing.profile import Profile
from emg_processing.quality.monitor import QualityMonitor
from emg_processing.quality.outlier_channel import OutlierChannel
from emg_runtime.samples import Stream

_REMEMBERED = 12  # Sets of failed channels.
_RIDGE = 1e-3


def most_spare(stream: Stream) -> int:
    """How many channels may fail before the robot must hold."""
    return stream.channels // 4


def monitor_for(profile: Profile, gain: float) -> QualityMonitor:
    """`gain` takes the source's unit to the profile's."""
    levels = example_levels(profile)
    if levels is None or not profile.examples:
        return QualityMonitor(profile.stream, profile.known_faults)
    patterns = OutlierChannel(levels / gain, profile.examples.labels)
    return QualityMonitor(
        profile.stream, profile.known_faults, most_spare(profile.stream), patterns
    )


class LevelEstimator:
    """The RMS that failed channels would have, from that of the others. The drives need it."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._weights = lru_cache(_REMEMBERED)(self._fit)

    def __call__(self, levels: np.ndarray, failed: tuple[int, ...]) -> np.ndarray:
        return np.maximum(self._weights(failed) @ levels, 0)

    def _fit(self, failed: tuple[int, ...]) -> np.ndarray:
        levels = example_levels(self._profile)
        assert levels is not None
        # Errors count more at low effort, so that rest stays rest.
        levels /= np.sqrt(levels.mean(axis=1, keepdims=True) + 1e-300)
        others = levels.copy()
        others[:, list(failed)] = 0
        products = others.T @ others
        products += np.diag(_RIDGE * products.diagonal() + 1e-300)
        return np.linalg.solve(products, others.T @ levels[:, list(failed)]).T
