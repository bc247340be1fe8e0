"""A recording's windows and statistics, made once for all the methods and folds that share them."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, runtime_checkable

import numpy as np

from emg_processing.decoding.contract import method_of
from emg_processing.dsp.windows import Moment, Windower, Windowing, batch_size
from emg_processing.profile import Profile
from emg_runtime.recording import Recording


@runtime_checkable
class SharesStatistics(Protocol):
    """A window classifier whose model comes from `fit` alone."""

    @property
    def statistics_key(self) -> Hashable | None:
        """Equal for methods with equal statistics. None: this one must be trained in full."""


@dataclass
class Windows:
    """The usable windows of one recording, for one way of filtering and cutting it."""

    ends: np.ndarray  # The newest sample of each.
    statistics: dict[Hashable, np.ndarray]


def shared_key(profile: Profile) -> Hashable | None:
    method = method_of(profile)
    return method.statistics_key if isinstance(method, SharesStatistics) else None


def walk(recording: Recording, profile: Profile) -> Iterator[tuple[list[Moment], np.ndarray]]:
    """Batches of usable moments, and their windows. The channels must be in the profile's order."""
    gain, first = profile.gain_for(recording.stream, recording.name), 0
    windower = Windower(profile.stream, profile.windowing, gain)
    for block in recording.blocks(batch_size(profile.stream, profile.windowing)):
        moments, windows = windower.process(block, first)
        first += len(block.samples)
        if len(windows):
            yield [it for it in moments if not it.doubt], windows


def read_windows(recording: Recording, profiles: Sequence[Profile]) -> dict[Windowing, Windows]:
    found = {}
    for windowing, profile in {it.windowing: it for it in profiles}.items():
        methods = {shared_key(it): method_of(it) for it in profiles if it.windowing == windowing}
        parts: dict[Hashable, list[np.ndarray]] = {key: [] for key in methods if key}
        ends: list[int] = []
        for moments, windows in walk(recording, profile):
            ends += [moment.sample for moment in moments]
            for key, batches in parts.items():
                batches.append(methods[key].statistics(windows))
        statistics = {key: np.concatenate(it) for key, it in parts.items() if it}
        found[windowing] = Windows(np.array(ends, int), statistics)
    return found


def inside(ends: np.ndarray, spans: Sequence[tuple[int, int]], length: float) -> np.ndarray:
    """For each window, the index of the span that it lies wholly in, or −1."""
    if not spans:
        return np.full(len(ends), -1)
    starts, stops = np.array(spans).T
    index = np.searchsorted(starts, ends - (length - 1), side="right") - 1
    return np.where((index >= 0) & (ends < stops[index]), index, -1)
