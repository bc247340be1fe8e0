"""Ison and Artemiadis 2015: a linear envelope, and a fixed map from it to a velocity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import signal

from emg_processing.decoding.contract import RATE, Axis, BaseMethod, Decoder, Progress, Verdict
from emg_processing.decoding.stages import frames_of
from emg_processing.decoding.steering import PLANE, SteeringSettings
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import RESTING, Recording, is_rest
from emg_runtime.samples import ENVELOPE, RAW, VOLTS_PER_UNIT, Stream

# Columns: biceps, triceps, flexor carpi ulnaris, extensor carpi ulnaris.
PUBLISHED_MAP = np.array([[-0.5537, -0.5404, 0.0941, 1.0], [-0.5214, 0.0142, 1.0, -0.4929]])
CLASSES = ("still", "right", "up", "left", "down")  # What stands in for gestures.
_THRESHOLD_VOLTS, _GAIN_PER_VOLT = 2e-6, 2e3  # The paper's 0.002 mV, and g = 2 per mV.
_CUTOFF, _OUTPUT_RATE = 8.0, 100.0
_WORST_CONDITION = 2.0
MEASURING_REST = "measuring rest; keep the arm relaxed"
_SETTLING_SECONDS = 0.3  # Of the notches and the envelope's filter.
_HEADROOM = 1.5  # Over a threshold from a few seconds of rest, for the hours that follow.
_SLOW = 0.1  # Below it, the verdict is still.
_SPREADS = 4 * 1.4826  # Four standard deviations, in median absolute deviations.
_FIRM_OVER_REST, _FIRM_OVER_NOISE = 8.0, 100.0  # Guesses, for when there is only rest to go by.
_FIRM_ENVELOPE_VOLTS, _FIRM_ENVELOPE_COUNTS = 1.0, 200.0  # Of a sensor that rests at zero.


@dataclass(frozen=True)
class Scale:
    """In the signal's unit: each channel's threshold, and the excess that counts as 1 (1 / g)."""

    thresholds: np.ndarray
    span: float

    def velocity(self, weights: np.ndarray, envelope: np.ndarray) -> np.ndarray:
        """The paper's equation 1."""
        return weights @ np.maximum(envelope - self.thresholds, 0) / self.span


def published_scale(stream: Stream) -> Scale | None:
    """None for a signal that is not the voltage at the skin."""
    if stream.kind != RAW or stream.unit not in VOLTS_PER_UNIT:
        return None
    volts = VOLTS_PER_UNIT[stream.unit]
    return Scale(np.full(stream.channels, _THRESHOLD_VOLTS / volts), 1 / _GAIN_PER_VOLT / volts)


def scale_from_rest(rest: np.ndarray, stream: Stream, active: np.ndarray | None = None) -> Scale:
    """From envelopes, (ticks, channels). As in the paper, all channels share one gain."""
    level = np.median(rest, axis=0)
    spread = _SPREADS * np.median(np.abs(rest - level), axis=0)
    thresholds = level + np.maximum(spread, (0.5 if stream.kind == RAW else 0.05) * np.abs(level))
    span = _FIRM_OVER_REST * np.median(thresholds)
    if active is not None:
        span = np.percentile((active - thresholds).max(axis=1), 90)
    elif stream.kind == ENVELOPE:  # Its rest is mostly an offset, so only the noise tells.
        volts = VOLTS_PER_UNIT.get(stream.unit)
        usual = _FIRM_ENVELOPE_VOLTS / volts if volts else _FIRM_ENVELOPE_COUNTS
        span = _FIRM_OVER_NOISE * np.median(thresholds - level) or usual
    if not span > 0:
        raise UserError("The signal is no stronger in a contraction than at rest. Record it again.")
    return Scale(thresholds, float(span))


def make_map(channels: int, seed: int = 0) -> np.ndarray:
    """The paper's map for four channels and seed 0; otherwise one drawn by the paper's recipe."""
    if channels == PUBLISHED_MAP.shape[1] and not seed:
        return PUBLISHED_MAP
    if channels < 3:  # Rows of zero mean cannot span a plane, so these move along x alone.
        return np.array([[1.0, -1.0], [0.0, 0.0]])[:, :channels]
    random = np.random.default_rng([seed, channels])
    while True:
        weights = random.random((2, channels))
        weights -= weights.mean(axis=1, keepdims=True)
        weights /= weights.max(axis=1, keepdims=True)
        if np.linalg.cond(weights) < _WORST_CONDITION:  # Or one direction would be out of reach.
            return weights


class Envelope:
    """Smooths the method's features, which are the rectified samples of each hop."""

    def __init__(self, stream: Stream) -> None:
        self._raw = stream.kind == RAW
        self._filter = signal.butter(2, min(_CUTOFF, 0.4 * stream.rate), fs=stream.rate)
        self._state = np.zeros((stream.channels, 2))

    def step(self, moment: Moment, features: np.ndarray) -> np.ndarray:
        """The envelope at this moment. It is empty while there is doubt."""
        if moment.gap or moment.doubt:
            self._state = np.zeros_like(self._state)
        if moment.doubt:
            return np.empty(0, np.float32)
        samples = features.reshape(len(self._state), -1)
        if self._raw:
            samples, self._state = signal.lfilter(*self._filter, samples, zi=self._state)
        return samples[:, -1].astype(np.float32)


class MapDecoder(Decoder):
    """Its axes are the velocity, and its verdict is the main direction."""

    def __init__(self, profile: Profile) -> None:
        self._profile, self._stream = profile, profile.stream
        self._envelope, self.envelope = Envelope(profile.stream), np.empty(0, np.float32)
        self._rest: list[np.ndarray] = []
        self.use(SteeringSettings())

    def use(self, settings: SteeringSettings) -> None:
        stream = self._stream
        self.weights = _weights(settings, stream.channels)
        self._published = None if settings.thresholds == "rest" else published_scale(stream)
        if settings.thresholds == "published" and not self._published:
            raise UserError(
                f"The paper's threshold is in volts, but the source gives {stream}. State the unit "
                "with --unit, or pass --set velocity.thresholds=rest."
            )
        scales = {"auto": scale_of(self._profile), "published": self._published}
        self.scale = scales.get(settings.thresholds)
        ticks = stream.rate / self._profile.windowing.hop
        self._settling = round(_SETTLING_SECONDS * ticks)
        self._resting = max(round(settings.rest_seconds * ticks), 1)

    def memory(self) -> Any:
        return self.scale and [self.scale.thresholds.tolist(), self.scale.span]

    def restore(self, memory: Any) -> None:
        if memory and not self.scale:
            self.scale = Scale(np.array(memory[0]), memory[1])

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        return list(map(self._step, moments, features))

    def _step(self, moment: Moment, features: np.ndarray) -> Verdict:
        self.envelope = self._envelope.step(moment, features)
        if moment.doubt:
            return Verdict()
        x, y, doubt = 0.0, 0.0, "" if self.scale else MEASURING_REST
        if self.scale:
            x, y = self.scale.velocity(self.weights, self.envelope).tolist()
        else:
            self._measure(self.envelope)
        scores = np.array([1 - min((x * x + y * y) ** 0.5 / _SLOW, 1), x, y, -x, -y]).clip(0, 1)
        name, axes = CLASSES[scores.argmax()], dict(zip(PLANE, (x, y), strict=True))
        return Verdict(name, float(scores.max()), False, name, scores, axes, doubt=doubt)

    def _measure(self, envelope: np.ndarray) -> None:
        self._rest.append(envelope)
        if len(self._rest) >= self._settling + self._resting:
            self.scale = scale_from_rest(np.array(self._rest[self._settling :]), self._stream)
            if paper := self._published:
                thresholds = np.maximum(paper.thresholds, _HEADROOM * self.scale.thresholds)
                self.scale = Scale(thresholds, paper.span)


class Ison(BaseMethod):
    # The wearer learns the map. A profile holds only the thresholds and the gain.
    published = detects_activity = True

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        """The high-pass stands in for that of the paper's sensors."""
        hop = self.samples_in(1 / _OUTPUT_RATE)
        if self.stream.kind == ENVELOPE or self.stream.rate <= 2 * HIGHPASS:
            return Windowing(hop, hop, hop)
        return Windowing(hop, hop, hop, HIGHPASS, self.usable_notches((mains,) if mains else MAINS))

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        return np.abs(windows) if self.stream.kind == RAW else windows

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics.reshape(len(statistics), -1).astype(np.float32)

    def untrained(self) -> Profile:
        return Profile(self.spec, CLASSES, self.stream, self.windowing(None, MAINS[0]), {})

    def make_decoder(self, profile: Profile) -> Decoder:
        return MapDecoder(profile)

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        """1 is a firm contraction. A stronger one gives more."""
        return tuple(Axis(name, "", -1.0, 1.0, 0.0, RATE) for name in PLANE)

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        levels: dict[bool, list[np.ndarray]] = {True: [], False: []}
        for recording in recordings:
            envelope, frames = Envelope(self.stream), list(frames_of(recording, untrained))
            rows = [envelope.step(it.moment, it.features) for it in frames]
            samples = [it.moment.sample for it in frames]
            for start, stop, cue in recording.holds():
                if cue.name in untrained.classes:
                    own = rows[slice(*np.searchsorted(samples, [start, stop]))]
                    levels[is_rest(cue.name)] += filter(len, own)
        if not all(levels.values()):
            raise UserError(
                f"ison needs usable samples of rest, in a class called {' or '.join(RESTING)}, "
                f"and of some contraction. The classes are: {', '.join(untrained.classes)}."
            )
        scale = scale_from_rest(np.array(levels[True]), self.stream, np.array(levels[False]))
        model = {"thresholds": scale.thresholds, "span": np.array(scale.span)}
        return replace(untrained, classes=CLASSES, model=model)

    def try_out(self, profile: Profile) -> None:
        scale, windowing = scale_of(profile), profile.windowing
        fits = not scale or (scale.thresholds.shape == (self.stream.channels,) and scale.span > 0)
        if not fits or windowing.window != windowing.hop or profile.classes != CLASSES:
            raise ValueError("The arrays do not fit the header.")


def scale_of(profile: Profile) -> Scale | None:
    model = profile.model
    return Scale(model["thresholds"], float(model["span"])) if model else None


def _weights(settings: SteeringSettings, channels: int) -> np.ndarray:
    if settings.weights == [0.0]:
        return make_map(channels, settings.map_seed)
    if len(settings.weights) != 2 * channels:
        raise UserError(
            f"`weights` has {len(settings.weights)} numbers, but {channels} channels need "
            f"{2 * channels}: x for each channel, then y for each."
        )
    return np.reshape(settings.weights, (2, channels))
