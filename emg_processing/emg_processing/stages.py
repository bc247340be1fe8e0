"""The two stages that the live nodes and offline decoding share."""

from typing import NamedTuple

import numpy as np

from emg_processing.acceptance import Acceptance
from emg_processing.profile import Profile
from emg_processing.windows import Moment, Windower, rms
from emg_runtime.samples import Block, Stream

OFFLINE_HOPS = 64  # Windows in a batch: enough to hide Python's overhead, and to stay in cache.
_NOTHING = np.empty(0, np.float32)


class Frame(NamedTuple):
    """Both arrays are empty while there is doubt."""

    moment: Moment
    rms: np.ndarray
    features: np.ndarray


class FeatureStage:
    """Blocks → filtered windows → RMS and features."""

    def __init__(self, profile: Profile, stream: Stream, source: str) -> None:
        self._profile = profile
        self._windower = Windower(
            profile.stream, profile.windowing, profile.gain_for(stream, source)
        )

    def process(self, block: Block, first: int) -> list[Frame]:
        profile = self._profile
        moments, windows = self._windower.process(block, first)
        if not len(windows):
            return [Frame(moment, _NOTHING, _NOTHING) for moment in moments]
        features = profile.decoder.features(profile.decoder.statistics(windows), profile.model)
        results = zip(rms(windows, profile.windowing.rms_window), features, strict=True)
        return [
            Frame(moment, _NOTHING, _NOTHING) if moment.doubt else Frame(moment, *next(results))
            for moment in moments
        ]


class Verdict(NamedTuple):
    name: str = ""
    confidence: float = 0.0
    rejected: bool = True
    accepted: str = ""
    scores: np.ndarray = _NOTHING


class GestureStage:
    """Features → the best class, and the gesture that has lasted long enough to be accepted."""

    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._acceptance = Acceptance(profile)

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        profile = self._profile
        usable = [row for moment, row in zip(moments, features, strict=True) if not moment.doubt]
        results = (
            zip(*profile.decoder.classify(np.array(usable), profile.model), strict=True)
            if usable
            else iter(())
        )
        verdicts = []
        for moment in moments:
            if moment.gap or moment.doubt:
                self._acceptance.clear()
            verdicts.append(Verdict() if moment.doubt else self._judge(*next(results)))
        return verdicts

    def _judge(self, scores: np.ndarray, rejected: bool) -> Verdict:
        best = scores.argmax()
        accepted = self._acceptance.step(scores, rejected)
        name = self._profile.classes[best]
        return Verdict(name, float(scores[best]), bool(rejected), accepted, scores)
