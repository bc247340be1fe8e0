"""The two stages that the live nodes and offline decoding share."""

from itertools import groupby
from typing import NamedTuple

import numpy as np

from emg_processing.acceptance import Acceptance
from emg_processing.fallback import LevelEstimator, Refits, monitor_for
from emg_processing.profile import Profile
from emg_processing.quality import Quality
from emg_processing.windows import Moment, Windower, finite_runs, rms
from emg_runtime.samples import Block, Stream

OFFLINE_HOPS = 256  # Windows in a batch: enough to hide Python's overhead.
_NOTHING = np.empty(0, np.float32)


class Frame(NamedTuple):
    """Both arrays are empty while there is doubt."""

    moment: Moment
    rms: np.ndarray
    features: np.ndarray


class FeatureStage:
    """Blocks → filtered windows → RMS and features, without the channels that have failed."""

    def __init__(self, profile: Profile, stream: Stream, source: str) -> None:
        self._profile, self._decoder = profile, profile.decoder
        gain = profile.gain_for(stream, source)
        self._windower = Windower(profile.stream, profile.windowing, gain)
        self._monitor = monitor_for(profile, gain)
        self._estimator = LevelEstimator(profile)
        self.judgements: list[Quality] = []  # Those of the latest block.

    def process(self, block: Block, first: int) -> list[Frame]:
        runs = finite_runs(block.samples)
        self.judgements = self._monitor.process(block, first, runs)
        moments, windows = self._windower.process(block, first, runs)
        if not len(windows):
            return [Frame(moment, _NOTHING, _NOTHING) for moment in moments]
        levels = rms(windows, self._profile.windowing.rms_window)
        if self._monitor.troubled:
            moments, windows, levels = self._leave_out_failed(moments, windows, levels)
            if not len(windows):
                return [Frame(moment, _NOTHING, _NOTHING) for moment in moments]
        features = self._decoder.features(self._decoder.statistics(windows), self._profile.model)
        if len(moments) == len(features) > 1:
            return list(map(Frame._make, zip(moments, levels, features, strict=True)))
        frames, row = [], 0
        for moment in moments:
            if moment.doubt:
                frames.append(Frame(moment, _NOTHING, _NOTHING))
            else:
                frames.append(Frame(moment, levels[row], features[row]))
                row += 1
        return frames

    def _leave_out_failed(
        self, moments: list[Moment], windows: np.ndarray, levels: np.ndarray
    ) -> tuple[list[Moment], np.ndarray, np.ndarray]:
        moments, windows, kept = list(moments), windows.copy(), []
        with_windows = [index for index, moment in enumerate(moments) if not moment.doubt]
        for row, index in enumerate(with_windows):
            quality = self._monitor.at(moments[index].sample)
            if quality.failed and quality.doubt:
                moments[index] = moments[index]._replace(doubt=quality.problem)
                continue
            kept.append(row)
            if failed := list(quality.failed):
                moments[index] = moments[index]._replace(dropped=quality.failed)
                levels[row, failed] = self._estimator(levels[row], quality.failed)
                windows[row, failed] = 0 if self._decoder.refits else levels[row, failed, None]
        return moments, windows[kept], levels[kept]


class Verdict(NamedTuple):
    name: str = ""
    confidence: float = 0.0
    rejected: bool = True
    accepted: str = ""
    scores: np.ndarray = _NOTHING
    idle: bool = False  # A decoder with no class for rest sees no activity.


class GestureStage:
    """Features → the best class, and the gesture that has lasted long enough to be accepted."""

    def __init__(self, profile: Profile) -> None:
        self._profile, self._decoder = profile, profile.decoder
        self._acceptance = Acceptance(profile)
        self.refits = Refits(profile)

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        if len(moments) == 1:
            return self._process_alike(moments, features[0][None])
        verdicts: list[Verdict] = []
        for _, run in groupby(moments, lambda moment: (moment.doubt, moment.dropped)):
            alike = list(run)
            rows = np.array(features[len(verdicts) : len(verdicts) + len(alike)])
            verdicts += self._process_alike(alike, rows)
        return verdicts

    def _process_alike(self, moments: list[Moment], features: np.ndarray) -> list[Verdict]:
        """The moments have the same doubt and the same dropped channels."""
        acceptance, dropped = self._acceptance, moments[0].dropped
        if moments[0].doubt:
            acceptance.clear()
            return [Verdict()] * len(moments)
        model = self.refits.without(dropped).result() if dropped else self._profile.model
        scores, rejections = self._decoder.classify(features, model)
        verdicts, classes = [], self._profile.classes
        rows = zip(moments, scores, scores.argmax(1).tolist(), rejections.tolist())  # noqa: B905
        for moment, own, best, rejected in rows:
            if moment.gap:
                acceptance.clear()
            if not 0 <= (confidence := own.item(best)) <= 1 + 1e-6:  # The model is unsound.
                own, confidence, rejected = np.zeros_like(own), 0.0, True
            accepted = acceptance.step(best, confidence, rejected)
            verdicts.append(Verdict(classes[best], confidence, rejected, accepted, own))
        return verdicts


def gesture_stage(profile: Profile) -> GestureStage:
    return profile.decoder.gesture_stage(profile) or GestureStage(profile)
