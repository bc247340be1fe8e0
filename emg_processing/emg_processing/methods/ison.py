"""Ison and Artemiadis 2015: a linear envelope, and a fixed map from it to a velocity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from emg_driver.recording import Recording
from emg_processing.filters import MAINS
from emg_processing.methods import HIGHPASS, Arrays, Method
from emg_processing.profile import Profile
from emg_processing.stages import FeatureStage, GestureStage
from emg_processing.windows import Moment, Windowing
from emg_runtime.errors import UserError
from emg_runtime.samples import ENVELOPE, RAW, VOLTS_PER_UNIT, Stream

# Columns: biceps, triceps, flexor carpi ulnaris, extensor carpi ulnaris.
PUBLISHED_MAP = np.array([[-0.5537, -0.5404, 0.0941, 1.0], [-0.5214, 0.0142, 1.0, -0.4929]])
CLASSES = ("still", "right", "up", "left", "down")  # What stands in for gestures.
_THRESHOLD_VOLTS, _GAIN_PER_VOLT = 2e-6, 2e3  # The paper's 0.002 mV, and g = 2 per mV.
_CUTOFF, _OUTPUT_RATE = 8.0, 100.0
_WORST_CONDITION = 2.0
_RESTING = ("neutral", "rest", "relax", "no_motion")
_SPREADS = 4 * 1.4826  # Four standard deviations, in median absolute deviations.
_FIRM_OVER_REST, _FIRM_OVER_NOISE = 8.0, 100.0  # Guesses, for when there is only rest to go by.
_FIRM_ENVELOPE_VOLTS, _FIRM_ENVELOPE_COUNTS = 1.0, 200.0  # Of a sensor that rests at zero.


@dataclass(frozen=True)
class Scale:
    """In the signal's unit: σ of each channel, and the excess that counts as 1, which is 1 / g."""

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


class Ison(Method):
    """The wearer learns the map. A profile holds only the thresholds and the gain."""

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
        return Profile("ison", CLASSES, self.stream, self.windowing(None, MAINS[0]), {})

    def gesture_stage(self, profile: Profile) -> GestureStage:
        from emg_processing.steering import MapStage  # It imports this module.

        return MapStage(profile)

    def train(self, recordings: Sequence[Recording], blank: Profile) -> Profile:
        levels: dict[bool, list[np.ndarray]] = {True: [], False: []}
        for recording in recordings:
            stage, first = FeatureStage(blank, recording.stream, recording.name), 0
            envelope = Envelope(self.stream)
            for block in recording.blocks(4096):
                rows = [envelope.step(it.moment, it.features) for it in stage.process(block, first)]
                first += len(block.samples)
                if block.cue and block.cue.name in blank.classes:
                    levels[block.cue.name.casefold() in _RESTING] += filter(len, rows)
        if not all(levels.values()):
            raise UserError(
                f"ison needs usable samples of rest, in a class called {' or '.join(_RESTING)}, "
                f"and of some contraction. The classes are: {', '.join(blank.classes)}."
            )
        scale = scale_from_rest(np.array(levels[True]), self.stream, np.array(levels[False]))
        model = {"thresholds": scale.thresholds, "span": np.array(scale.span)}
        return replace(blank, classes=CLASSES, model=model)

    def try_out(self, profile: Profile) -> None:
        scale, windowing = scale_of(profile), profile.windowing
        fits = not scale or (scale.thresholds.shape == (self.stream.channels,) and scale.span > 0)
        if not fits or windowing.window != windowing.hop or profile.classes != CLASSES:
            raise ValueError("The arrays do not fit the header.")


def scale_of(profile: Profile) -> Scale | None:
    model = profile.model
    return Scale(model["thresholds"], float(model["span"])) if model else None
