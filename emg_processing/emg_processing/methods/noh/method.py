"""The method of Noh et al.: its training and its decoder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.contract import Axis, BaseMethod, Decoder, Progress, Verdict
from emg_processing.decoding.force import FORCE, LEVELS, NEWTONS, Reading
from emg_processing.decoding.stages import frames_of
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.learning import svm
from emg_processing.methods.noh.tension import (
    MAV,
    RMS,
    VAR,
    WL,
    Contraction,
    QuasiTension,
    first_threshold,
)
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import ENVELOPE, Cue

COCONTRACTION = "cocontraction"
_MAXIMAL = "maximal"  # A cue's purpose or, in a file without purposes, its name.
_MAXIMAL_SHARE = 0.7
# The published threshold can lie above a weak gesture, which could then never be chosen.
_WEAKEST_SHARE, _OVER_REST = 0.6, 1.4
# The paper's two classifiers, and one that tells a co-contraction from a movement, so that
# gripping harder is never taken for opening the hand.
_FEATURES = {"movement": [MAV, VAR, RMS], "force": [MAV, WL, RMS], "gate": [MAV, RMS]}
_HOP_SECONDS, _RMS_SECONDS, _EXAMPLE_HOPS = 0.025, 0.2, 8


class _Repetition(NamedTuple):
    cue: Cue
    means: np.ndarray  # Of QuasiTension.step, for each hop.


class Noh(BaseMethod):
    """Noh et al. 2018: a movement and one of three force levels, by SVMs on quasi-tension.

    Its features are each hop's rectified samples, as the tension filter has a memory. A profile's
    classes are the movements first, then rest and co-contraction.
    """

    published = detects_activity = True

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        window, hop = self.samples_in(_RMS_SECONDS), self.samples_in(_HOP_SECONDS)
        if self.stream.kind == ENVELOPE:
            return Windowing(window, hop, window)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        return np.abs(windows[..., -self.samples_in(_HOP_SECONDS) :]).reshape(len(windows), -1)

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics.astype(np.float32)

    def make_decoder(self, profile: Profile) -> Decoder:
        return NohDecoder(profile)

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        return (FORCE,)

    def try_out(self, profile: Profile) -> None:
        stage, hop = NohDecoder(profile), profile.windowing.hop
        strong = np.repeat(profile.model["scale"], hop) * 100 * (stage.threshold + 1)
        scores = stage.read(Moment(0, False, ""), strong).verdict.scores
        if not (profile.model["scale"] > 0).all() or not 0 < scores.sum() < np.inf:
            raise ValueError("The arrays do not fit the header.")

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        holds = [hold for recording in recordings for hold in _holds(recording, untrained)]
        others = (COCONTRACTION, *LEVELS, _MAXIMAL)
        movements = [it for it in untrained.classes if not is_rest(it) and it not in others]
        if len(movements) < 2:
            raise UserError("noh needs two movements or more, such as fist and open.")
        taught = [it for it in holds if it.cue.name in untrained.classes and not it.cue.purpose]
        moves = {name: [it for it in taught if it.cue.name == name] for name in movements}
        grips = [it for it in taught if it.cue.name in (COCONTRACTION, *LEVELS)]
        moving = [it for it in taught if it.cue.name in movements]
        levels = _by_level(grips or moving)
        if unusable := [name for name, own in moves.items() if not own]:
            raise UserError(_too_few(unusable[0]))
        scale = _scale(holds)
        rests = [it for it in holds if is_rest(it.cue.name)]
        threshold = _threshold(scale, rests, list(moves.values()), list(levels.values()))
        contraction = Contraction(scale, threshold, untrained.windowing.hop / untrained.stream.rate)
        machines = {"movement": moves, "force": levels}
        if grips:
            machines["gate"] = {"a movement": moving, COCONTRACTION: grips}
        model = {"scale": scale, "threshold": np.array(threshold)}
        for name, groups in machines.items():
            arrays = _fit(groups, contraction, _FEATURES[name]) if groups else {}
            model |= {f"{name}_{key}": array for key, array in arrays.items()}
        rest = [it for it in untrained.classes if is_rest(it)][:1]
        classes = (*movements, *rest, *dict.fromkeys(it.cue.name for it in grips))
        return replace(untrained, classes=classes, model=model)


class NohDecoder(Decoder):
    """Rectified samples → tension → the onset → the movement and the force level."""

    def __init__(self, profile: Profile) -> None:
        model, rate = profile.model, profile.stream.rate
        self._classes, self._scale = profile.classes, model["scale"]
        self._rest = next(filter(is_rest, profile.classes), "")
        self.threshold = float(model["threshold"])
        self._tension = QuasiTension(rate)
        self._contraction = Contraction(self._scale, self.threshold, profile.windowing.hop / rate)
        self._machines = {
            name: {key.partition("_")[2]: it for key, it in model.items() if key.startswith(name)}
            for name in _FEATURES
        }
        self.has_levels = bool(self._machines["force"])

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        return [reading.verdict for reading in map(self.read, moments, features)]

    def read(self, moment: Moment, rectified: np.ndarray) -> Reading:
        contraction = self._contraction
        if moment.gap or moment.doubt:
            self._tension.clear()
            contraction.clear()
        if moment.doubt:
            return Reading(Verdict())
        means = self._tension.step(rectified.reshape(len(self._scale), -1))
        contraction.step(means)
        tension = means[MAV] / self._scale
        if not contraction.seconds:
            return Reading(self._verdict(self._rest, 1.0, self._rest), tension)
        features = contraction.features()
        best, confidence = self._classify("movement", features)
        name = movement = self._classes[best]
        level = LEVELS[self._classify("force", features)[0] if self.has_levels else 0]
        if self._machines["gate"]:
            gripping, sureness = self._classify("gate", features)
            if gripping:
                named = level if level in self._classes else self._classes[-1]
                name, movement, confidence = named, "", sureness
            else:
                level = ""
        if not contraction.has_begun:
            return Reading(self._verdict(name, confidence, ""), tension, contraction.seconds)
        verdict = self._verdict(name, confidence, name, NEWTONS.get(level, 0.0))
        return Reading(verdict, tension, contraction.seconds, movement, level)

    def _classify(self, machine: str, features: np.ndarray) -> tuple[int, float]:
        row = features[_FEATURES[machine]].reshape(1, -1)
        scores = svm.classify(row, self._machines[machine]).scores[0]
        return int(scores.argmax()), float(scores.max())

    def _verdict(self, name: str, confidence: float, accepted: str, force: float = 0.0) -> Verdict:
        axes = {FORCE.name: force}
        if not name:  # Rest, for a profile that was taught none.
            return Verdict(
                self._classes[0], scores=np.zeros(len(self._classes)), axes=axes, idle=True
            )
        scores = np.full(len(self._classes), (1 - confidence) / (len(self._classes) - 1))
        scores[self._classes.index(name)] = confidence
        return Verdict(name, confidence, False, accepted, scores, axes)


def _holds(recording: Recording, untrained: Profile) -> Iterator[_Repetition]:
    tension, samples, means = QuasiTension(untrained.stream.rate), [], []
    for frame in frames_of(recording, untrained):
        if frame.moment.gap or frame.moment.doubt:
            tension.clear()
        if not frame.moment.doubt:
            samples.append(frame.moment.sample)
            means.append(tension.step(frame.features.reshape(untrained.stream.channels, -1)))
    for start, stop, cue in recording.holds():
        if inside := means[slice(*np.searchsorted(samples, [start, stop]))]:
            yield _Repetition(cue, np.array(inside))


def _scale(holds: list[_Repetition]) -> np.ndarray:
    """70 % of each channel's largest tension in the maximal contractions, or else in any hold."""
    maximal = [
        it for it in holds if _MAXIMAL in (it.cue.purpose, it.cue.name) or it.cue.effort >= 1
    ]
    peaks = np.max([it.means[:, MAV].max(axis=0) for it in maximal or holds], axis=0)
    return _MAXIMAL_SHARE * np.maximum(peaks, 1e-3 * peaks.max() + 1e-30)


def _by_level(holds: list[_Repetition]) -> dict[str, list[_Repetition]]:
    """By name, or else the least, the middle and the greatest effort short of maximal."""
    named = {level: [it for it in holds if it.cue.name == level] for level in LEVELS}
    if any(named.values()):
        return named
    efforts = sorted({it.cue.effort for it in holds if 0 < it.cue.effort < 1})
    if len(efforts) < len(LEVELS):
        return {}
    chosen = zip(LEVELS, (efforts[0], efforts[len(efforts) // 2], efforts[-1]), strict=True)
    return {level: [it for it in holds if it.cue.effort == effort] for level, effort in chosen}


def _threshold(
    scale: np.ndarray,
    rests: list[_Repetition],
    moves: list[list[_Repetition]],
    levels: list[list[_Repetition]],
) -> float:
    def usual(holds: list[_Repetition]) -> list[float]:
        return [float(np.median((it.means[:, MAV] / scale).mean(axis=1))) for it in holds]

    resting = float(np.median(usual(rests))) if rests else 0.0
    active = float(np.mean([np.mean(usual(own)) for own in moves]))
    weakest = min(float(np.quantile(usual(own), 0.1)) for own in moves + levels if own)
    reachable = max(resting + _WEAKEST_SHARE * (weakest - resting), _OVER_REST * resting)
    return min(first_threshold(active, resting), reachable)


def _fit(
    groups: dict[str, list[_Repetition]], contraction: Contraction, kinds: list[int]
) -> Arrays:
    """Learns from each contraction as it grows, which is how it will be met."""
    rows, labels = [], []
    for label, (name, holds) in enumerate(groups.items()):
        for hold in holds:
            contraction.clear()
            for hop, means in enumerate(hold.means):
                contraction.step(means)
                if contraction.has_begun and hop % _EXAMPLE_HOPS == 0:
                    rows.append(contraction.features()[kinds].ravel())
                    labels.append(label)
        if label not in labels:
            raise UserError(_too_few(name))
    return svm.fit(np.array(rows), np.array(labels))


def _too_few(name: str) -> str:
    return (
        f"No hold of {name!r} stays clearly above rest for long enough. Record holds of two "
        "seconds or more, or leave the class out with --classes."
    )
