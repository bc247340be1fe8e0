"""How good a calibration is: accuracy on held-out repetitions, and advice in words."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import combinations

import numpy as np

from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.onsets import follow_signal
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.learning.training import fit
from emg_processing.profile import Profile
from emg_processing.quality.monitor import ADVICE
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import RAW, Cue

MAXIMAL = "maximal"  # The purpose of a cue for the strongest contraction.
_SETTLING_SECONDS = 0.25  # After each onset, while one gesture still turns into the next.
_MOST_FOLDS = 6
_MARGIN_SECONDS = 1.0  # Decoded on each side of a repetition, so that filters have settled.
_ALIKE = 0.1  # The share of one class that is taken for another.
_ODD, _USUAL = 0.6, 0.8  # The accuracy of an odd repetition, and of the others of its class.
_TIRING, _GOOD = 0.75, 0.9


@dataclass(frozen=True)
class Review:
    classes: list[str]
    confusion: np.ndarray  # Counts. Rows are the cued class, columns the decoded one.
    repetitions: dict[Cue, float]  # The accuracy of each. Empty if none could be judged.
    advice: list[str] = field(default_factory=list)
    pretrained: bool = False

    @property
    def title(self) -> str:
        return f"Accuracy on {'these' if self.pretrained else 'held-out'} repetitions"

    @property
    def how_tested(self) -> str:
        decoder = "a profile that was trained without it"
        if self.pretrained:
            decoder = "a network that may have been trained on it"
        return (
            f"Each repetition, from {_SETTLING_SECONDS} s after the wearer's own onset, is decoded "
            f"by {decoder}."
        )

    @property
    def shares(self) -> np.ndarray:
        return self.confusion / self.confusion.sum(axis=1, keepdims=True).clip(1)

    @property
    def accuracy(self) -> float | None:
        """The mean over classes, for rest would otherwise count most."""
        judged = self.confusion.any(axis=1)
        return float(self.shares.diagonal()[judged].mean()) if judged.any() else None

    @property
    def odd(self) -> list[Cue]:
        """The repetitions that are unlike the others of their gesture."""

        def others(cue: Cue) -> list[float]:
            alike = self.repetitions.items()
            return [share for it, share in alike if it.name == cue.name and it != cue] or [0.0]

        return [
            cue
            for cue, share in self.repetitions.items()
            if share < _ODD and np.median(others(cue)) > _USUAL and not is_rest(cue.name)
        ]


def review(
    recording: Recording, profile: Profile, progress: Callable[[float], None] = lambda share: None
) -> Review:
    """`profile` was trained on all of `recording`, whose cues are numbered."""
    recording = latest_repetitions(recording)
    followed, classes = follow_signal(recording), list(profile.classes)
    confusion = np.zeros((len(classes), len(classes)), int)
    repetitions: dict[Cue, float] = {}
    folds = _folds(recording, classes)
    for number, held_out in enumerate(folds):
        progress(number / len(folds))
        cues = [(row, Cue() if cue in held_out else cue) for row, cue in recording.cues]
        with suppress(UserError):  # Too little is left to train on.
            blind = fit([replace(recording, cues=cues)], profile.method)
            for cue in held_out:
                if (counts := _judge(followed, cue, blind, classes)).any():
                    confusion[classes.index(cue.name)] += counts
                    repetitions[cue] = counts[classes.index(cue.name)] / counts.sum()
    result = Review(classes, confusion, repetitions, pretrained=profile.pretrained)
    advice = [*describe_known_faults(profile), *_on_gestures(result), *_on_effort(followed)]
    return replace(result, advice=advice)


def _folds(recording: Recording, classes: list[str]) -> list[list[Cue]]:
    takes: dict[Cue, list[Cue]] = defaultdict(list)
    for cue in dict.fromkeys(cue for _, cue in recording.cues):
        if cue.name in classes and cue.repetition and not cue.purpose:
            takes[replace(cue, repetition=0)].append(cue)
    counts = [len(own) for kind, own in takes.items() if not is_rest(kind.name)]
    count = min([*counts, _MOST_FOLDS]) if counts else 0
    return [[cue for own in takes.values() for cue in own[it::count]] for it in range(count)]


def _judge(recording: Recording, cue: Cue, profile: Profile, classes: list[str]) -> np.ndarray:
    """How often each class was decoded during one repetition."""
    counts = np.zeros(len(classes), int)
    margin = round(_MARGIN_SECONDS * recording.stream.rate)
    for start, stop, _ in (hold for hold in recording.holds() if hold[2] == cue):
        first = max(start - margin, 0)
        piece = Recording(
            recording.name,
            recording.samples[first : stop + margin],
            recording.stream,
            gaps=[row - first for row in recording.gaps if first < row < stop + margin],
            cues=[(start - first, cue), (stop - first, Cue())],
        )
        with suppress(UserError):  # It holds no decision, or the method makes none.
            result = evaluate([piece], profile, _SETTLING_SECONDS)
            row = result.confusion[result.classes.index(cue.name)]
            decoded = dict(zip(result.classes, row, strict=True))
            counts += [decoded.get(name, 0) for name in classes]
    return counts


def describe_known_faults(profile: Profile) -> Iterator[str]:
    """The electrodes whose faults the profile takes for usual, each with its remedy."""
    faults: dict[str, list[str]] = defaultdict(list)
    mildest_first = sorted(profile.known_faults, key=lambda it: it[2])
    worst = {channel: state for channel, state, _ in mildest_first if profile.stream.kind == RAW}
    for channel, state in sorted(worst.items()):
        faults[state].append(str(channel + 1))
    for state, channels in faults.items():
        subject = f"Channel{'s' * (len(channels) > 1)} {', '.join(channels)}"
        yield f"{subject} showed a fault at times ({state}). {ADVICE[state]}"


def _on_gestures(result: Review) -> Iterator[str]:
    if result.accuracy is None:
        return
    odd, shares, said = result.odd, result.shares, False
    for cue in odd:
        yield f"Repetition {cue.repetition} of {cue.name} was unlike the others. Redo it."
    for pair in combinations(range(len(result.classes)), 2):
        cued, decoded = max(pair, pair[::-1], key=lambda it: shares[it])
        one, other = result.classes[cued], result.classes[decoded]
        if shares[cued, decoded] < _ALIKE or one in {cue.name for cue in odd}:
            continue
        said = True
        mistake = f"{shares[cued, decoded]:.0%} of {one} was taken for {other}"
        if is_rest(one) or is_rest(other):
            gesture = other if is_rest(one) else one
            yield f"{gesture} looks like rest: {mistake}. Make it firmer, and relax fully between."
        else:
            yield (
                f"{one} and {other} look alike: {mistake}. Exaggerate how they differ, or move the "
                "band to the thickest part of the forearm."
            )
    if not (odd or said) and result.accuracy < _GOOD:
        yield "The gestures vary from one repetition to the next. Make each the same way."


def _on_effort(recording: Recording) -> Iterator[str]:
    levels: dict[tuple[str, str], list[float]] = defaultdict(list)
    for start, stop, cue in recording.holds():
        if stop - start > 2 and (cue.purpose or not cue.effort):
            samples = np.nan_to_num(recording.samples[start:stop].astype(float))
            raw = recording.stream.kind == RAW  # A difference drops the offset and most hum.
            level = np.diff(samples, axis=0).std(axis=0) if raw else samples.mean(axis=0)
            levels[cue.name, cue.purpose].append(level.mean())
    for (name, purpose), own in levels.items():
        if purpose == MAXIMAL and (name, "") in levels and max(own) > 0:
            share = np.median(levels[name, ""]) / max(own)
            if share > _TIRING:
                yield f"{name} took {share:.0%} of your maximum, which tires. Use about half."
