"""What the decoders share that judge a whole burst, once it has ended."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.bursts import Burst
from emg_processing.decoding.contract import BaseMethod, Decoder, Verdict
from emg_processing.decoding.stages import frames_of
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.methods.bursts import detection
from emg_processing.methods.bursts.curves import fit_curves
from emg_processing.methods.bursts.detection import BurstDetector, Envelope, Threshold
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import ENVELOPE

ENDLESS = "it did not end"
_ENVELOPE_RATE, _SMOOTHING_SECONDS, _LISTENING_SECONDS = 75.0, 0.25, 2.0
_TIME_CONSTANTS = 4.0  # In the smoothing window.


class Judgement(NamedTuple):
    scores: np.ndarray  # Confidence in each class.
    rejection: str  # Empty if the burst is accepted.


class BurstMethod(BaseMethod):
    """Its features are the envelope at about 75 Hz: a sensor's own, or raw EMG, smoothed."""

    detects_activity = True

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        hop = max(1, round(self.stream.rate / _ENVELOPE_RATE))
        if self.stream.kind == ENVELOPE:
            return Windowing(hop, hop, hop)
        window = self.samples_in(_SMOOTHING_SECONDS)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        if self.stream.kind == ENVELOPE:
            return windows.mean(axis=-1)
        # One-sided, like a sensor's own smoothing, so that a burst keeps its steep beginning.
        fading = np.exp(np.linspace(-_TIME_CONSTANTS, 0, windows.shape[-1]))
        return (np.abs(windows) * fading).sum(axis=-1) / fading.sum()

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics.astype(np.float32)

    def judge(self, burst: Burst, profile: Profile) -> Judgement:
        raise NotImplementedError

    def make_decoder(self, profile: Profile) -> Decoder:
        return BurstDecoder(self, profile)

    def try_out(self, profile: Profile) -> None:
        envelope = np.hanning(20)[:, None] + threshold_of(profile.model).rest + 1
        scores = self.judge(Burst(0, 20, envelope, True), profile).scores
        fits = envelope.shape[1] == self.stream.channels and len(scores) == len(profile.classes)
        if not fits or not np.isfinite(scores).all():
            raise ValueError("The arrays do not fit the header.")

    def judged(self, recording: Recording, profile: Profile) -> Iterator[tuple[str, Verdict]]:
        """Each cue's label, and the verdict on its longest burst; an empty one if it has none."""
        decoder = BurstDecoder(self, profile)
        found = (decoder.detect(it.moment, it.features) for it in frames_of(recording, profile))
        bursts = [burst for burst in found if burst]
        verdicts = {burst.last: decoder.verdict(burst)[0] for burst in bursts}
        # A burst that reaches into a gesture's cue is that gesture's, however long its tail.
        holds = [hold for hold in recording.holds() if not hold[2].purpose]
        for resting in (False, True):
            chosen = [hold for hold in holds if is_rest(hold[2].name) == resting]
            owned = detection.sort_into(chosen, bursts)
            for (_, _, cue), own in zip(chosen, owned, strict=True):
                yield cue.name, verdicts[own[0].last] if own else Verdict()
            taken = {burst.last for own in owned for burst in own}
            bursts = [burst for burst in bursts if burst.last not in taken]


class BurstDecoder(Decoder):
    """Envelope samples → verdicts. Only the moment at which a burst ends has one."""

    def __init__(self, method: BurstMethod, profile: Profile) -> None:
        self._method, self._profile = method, profile
        self.rate = envelope_rate(profile)
        threshold = threshold_of(profile.model)
        # With no threshold yet, the first seconds are taken for rest.
        self.detector = BurstDetector(threshold, self.rate) if threshold.start else None
        self._resting: list[np.ndarray] = []

    @property
    def threshold(self) -> float:
        return self.detector.threshold.start if self.detector else 0.0

    @property
    def armed(self) -> bool:
        return bool(self.detector and self.detector.armed)

    def curves(self, burst: Burst) -> list[tuple[np.ndarray, float]]:
        fits = fit_curves(burst.envelope.mean(axis=1)) if burst.ended else []
        return [(fit.curve, fit.r_squared) for fit in fits]

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        bursts = map(self.detect, moments, features)
        return [self.verdict(burst)[0] if burst else self.between() for burst in bursts]

    def between(self) -> Verdict:
        """The verdict of a moment at which no burst ends."""
        return Verdict(idle=bool(self.detector and self.detector.idle), pending=True)

    def detect(self, moment: Moment, values: np.ndarray) -> Burst | None:
        if self.detector:
            if moment.gap or moment.doubt:
                self.detector.clear()
            return None if moment.doubt else self.detector.step(moment.sample, values)
        if not moment.doubt:
            self._resting.append(values)
        if len(self._resting) >= _LISTENING_SECONDS * self.rate:
            self.detector = BurstDetector(detection.from_rest(np.array(self._resting)), self.rate)
        return None

    def verdict(self, burst: Burst) -> tuple[Verdict, str]:
        """The verdict, and why the burst was rejected, if it was."""
        if not burst.ended:
            return Verdict(), ENDLESS
        scores, rejection = self._method.judge(burst, self._profile)
        name, confidence = self._profile.classes[scores.argmax()], float(scores.max())
        accepted = "" if rejection else name
        return Verdict(name, confidence, bool(rejection), accepted, scores), rejection


def envelope_rate(profile: Profile) -> float:
    return profile.stream.rate / profile.windowing.hop


def threshold_of(model: Arrays) -> Threshold:
    return Threshold(model["rest"], *model["threshold"].tolist())


def threshold_arrays(threshold: Threshold) -> Arrays:
    return {"rest": threshold.rest, "threshold": np.array([threshold.start, threshold.stop])}


def envelope_of(recording: Recording, untrained: Profile) -> Envelope:
    samples, values, breaks, broken = [], [], set(), False
    for frame in frames_of(recording, untrained):
        broken |= frame.moment.gap or bool(frame.moment.doubt)
        if not frame.moment.doubt:
            samples.append(frame.moment.sample)
            values.append(frame.features)
            breaks |= {frame.moment.sample} if broken else set()
            broken = False
    if len(samples) < envelope_rate(untrained):
        raise UserError(
            f"{recording.name} has less than a second of usable signal. Check the electrodes, "
            "and record some rest and some bursts."
        )
    holds = [it for it in recording.holds() if not is_rest(it[2].name) and not it[2].purpose]
    rests = [it for it in recording.holds() if is_rest(it[2].name)]
    return Envelope(samples, np.array(values, float), breaks, holds, rests)


def cued_bursts(
    envelopes: list[Envelope], threshold: Threshold, rate: float
) -> Iterator[tuple[str, Burst]]:
    for envelope in envelopes:
        owned = detection.sort_into(envelope.holds, envelope.bursts(threshold, rate))
        for (_, _, cue), own in zip(envelope.holds, owned, strict=True):
            if own and own[0].ended:
                yield cue.name, own[0]
