"""The feature stage, which the live nodes and offline work share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.classifier import classifier_of
from emg_processing.decoding.contract import NOTHING, method_of
from emg_processing.decoding.fallback import LevelEstimator, monitor_for, most_spare
from emg_processing.decoding.levels import TOO_STRONG, TOO_WEAK, middle, plausible_levels
from emg_processing.dsp.features import rms
from emg_processing.dsp.windows import Moment, Windower, batch_size, finite_runs
from emg_processing.profile import Profile
from emg_processing.quality.monitor import Quality, QualityMonitor
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Stream


class Frame(NamedTuple):
    """Both arrays are empty while there is doubt."""

    moment: Moment
    rms: np.ndarray
    features: np.ndarray


class FeatureStage:
    """Blocks → filtered windows → RMS and features, without the channels that have failed."""

    def __init__(self, profile: Profile, stream: Stream, source: str) -> None:
        self._profile, self._method = profile, method_of(profile)
        gain, order = profile.gain_for(stream, source), profile.channels_in(stream, source)
        self._order = None if order == list(range(stream.channels)) else order
        self._windower = Windower(profile.stream, profile.windowing, gain)
        self._monitor = monitor_for(profile, gain)
        if self._method.spares_channels:
            spare = most_spare(profile.stream)
            self._monitor = QualityMonitor(profile.stream, profile.known_faults, spare)
        self._estimator = LevelEstimator(profile)
        self._weakest, self._strongest = plausible_levels(profile)
        self.judgements: list[Quality] = []  # Those of the latest block.

    def process(self, block: Block, first: int) -> list[Frame]:
        if self._order:
            block = Block(block.samples[:, self._order], block.gap, block.late)
        runs = finite_runs(block.samples)
        self.judgements = self._monitor.process(block, first, runs)
        moments, windows = self._windower.process(block, first, runs)
        levels = rms(windows, self._profile.windowing.rms_window)
        if self._monitor.troubled:
            moments, windows, levels = self._leave_out_failed(moments, windows, levels)
        if not len(windows):
            return [Frame(moment, NOTHING, NOTHING) for moment in moments]
        features = self._method.features(self._method.statistics(windows), self._profile.model)
        rows = zip(middle(levels).tolist(), levels, features, strict=True)
        return [
            Frame(it, NOTHING, NOTHING) if it.doubt else self._frame(it, *next(rows))
            for it in moments
        ]

    def _frame(self, moment: Moment, level: float, rms: np.ndarray, features: np.ndarray) -> Frame:
        if self._weakest <= level <= self._strongest:
            return Frame(moment, rms, features)
        doubt = TOO_WEAK if level < self._weakest else TOO_STRONG
        return Frame(moment._replace(doubt=doubt), NOTHING, NOTHING)

    def _leave_out_failed(
        self, moments: list[Moment], windows: np.ndarray, levels: np.ndarray
    ) -> tuple[list[Moment], np.ndarray, np.ndarray]:
        kept = []
        with_windows = [index for index, moment in enumerate(moments) if not moment.doubt]
        for row, index in enumerate(with_windows):
            quality = self._monitor.at(moments[index].sample)
            if quality.failed and quality.doubt:
                moments[index] = moments[index]._replace(doubt=quality.problem)
                continue
            kept.append(row)
            if failed := list(quality.failed):
                moments[index] = moments[index]._replace(dropped=quality.failed)
                if self._method.spares_channels:
                    windows[row, failed] = levels[row, failed] = 0
                    continue
                levels[row, failed] = self._estimator(levels[row], quality.failed)
                refits = classifier_of(self._profile).refits
                windows[row, failed] = 0 if refits else levels[row, failed, None]
        return moments, windows[kept], levels[kept]


def frames_of(recording: Recording, profile: Profile) -> Iterator[Frame]:
    stage, first = FeatureStage(profile, recording.stream, recording.name), 0
    for block in recording.blocks(batch_size(profile.stream, profile.windowing)):
        yield from stage.process(block, first)
        first += len(block.samples)
