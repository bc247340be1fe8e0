"""Going on without failed channels, from the training windows that a profile keeps."""

import threading
from concurrent.futures import Future
from dataclasses import replace
from functools import lru_cache

import numpy as np

from emg_processing.methods import Arrays
from emg_processing.patterns import Patterns
from emg_processing.profile import Profile
from emg_processing.quality import QualityMonitor
from emg_runtime.samples import Stream

_REMEMBERED = 12  # Sets of failed channels.
_RIDGE = 1e-3


def most_spare(stream: Stream) -> int:
    """How many channels may fail before the robot must hold."""
    return stream.channels // 4


def monitor_for(profile: Profile, gain: float) -> QualityMonitor:
    """`gain` takes the source's unit to the profile's."""
    if not (profile.examples and profile.decoder.drops_channels):
        return QualityMonitor(profile.stream, profile.excused)
    levels = profile.decoder.levels(profile.examples.statistics).astype(float) / gain
    patterns = Patterns(levels, profile.examples.labels)
    return QualityMonitor(profile.stream, profile.excused, most_spare(profile.stream), patterns)


class LevelEstimator:
    """The RMS that failed channels would have, from that of the others. The drives need it."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._weights = lru_cache(_REMEMBERED)(self._fit)

    def __call__(self, levels: np.ndarray, failed: tuple[int, ...]) -> np.ndarray:
        return np.maximum(self._weights(failed) @ levels, 0)

    def _fit(self, failed: tuple[int, ...]) -> np.ndarray:
        assert self._profile.examples
        levels = self._profile.decoder.levels(self._profile.examples.statistics).astype(float)
        # Errors count more at low effort, so that rest stays rest.
        levels /= np.sqrt(levels.mean(axis=1, keepdims=True) + 1e-300)
        others = levels.copy()
        others[:, list(failed)] = 0
        products = others.T @ others
        products += np.diag(_RIDGE * products.diagonal() + 1e-300)
        return np.linalg.solve(products, others.T @ levels[:, list(failed)]).T


class Refits:
    """The classifier, fitted again for each set of failed channels, in a thread of its own."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self.without = lru_cache(_REMEMBERED)(self._start)

    def _start(self, failed: tuple[int, ...]) -> Future[Arrays]:
        future: Future[Arrays] = Future()
        threading.Thread(target=self._fit, args=(failed, future), daemon=True).start()
        return future

    def _fit(self, failed: tuple[int, ...], future: Future[Arrays]) -> None:
        decoder, examples, model = (
            self._profile.decoder,
            self._profile.examples,
            self._profile.model,
        )
        try:
            if examples and decoder.refits:
                silenced = decoder.silence(examples.statistics, failed)
                model = decoder.refit(replace(examples, statistics=silenced), model)
            future.set_result(model)
        except Exception as error:  # It is raised again in the thread that asks for the result.
            future.set_exception(error)
