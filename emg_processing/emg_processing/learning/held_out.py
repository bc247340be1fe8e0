"""The test that a calibration must pass before a robot runs on it."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from emg_processing.decoding.classifier import classifier_of
from emg_processing.learning.discriminant import steady_rows
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.examples import some_of
from emg_processing.profile import Examples, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue

_ABOVE_CHANCE = 0.25  # The share of the way from chance to no error that a calibration must go.
_LEAST_REST = 0.4
_REMEDY = "Check the electrodes and the labels, and calibrate again."


def judged(profile: Profile, confusion: np.ndarray) -> Profile:
    """The profile with its accuracy, and its doubt if it fails. Rows are the cued classes."""
    tested = confusion.any(axis=1)
    if tested.sum() < 2:
        return profile
    recalls = confusion.diagonal()[tested] / confusion.sum(axis=1)[tested]
    accuracy, chance, doubt = float(recalls.mean()), 1 / len(recalls), ""
    rest = recalls[[is_rest(name) for name in np.array(profile.classes)[tested]]].min(initial=1.0)
    if accuracy < chance + _ABOVE_CHANCE * (1 - chance):
        doubt = f"it scored {accuracy:.0%}, where guessing scores {chance:.0%}"
    elif rest < _LEAST_REST:
        doubt = f"{1 - rest:.0%} of rest was taken for a gesture"
    doubt = doubt and f"It failed its test on held-out repetitions: {doubt}. {_REMEDY}"
    return replace(profile, held_out_accuracy=accuracy, doubt=doubt)


def confusion_of_examples(profile: Profile, examples: Examples) -> np.ndarray:
    """Odd repetitions are decoded by a model of the even ones, and the other way round."""
    method, labels, count = classifier_of(profile), examples.labels, len(profile.classes)
    odd, confusion = examples.repetitions % 2 == 1, np.zeros((count, count), int)
    for own in (labels == label for label in range(count)):
        if odd[own].all() or not odd[own].any():  # One repetition: its halves must do.
            odd[own] = np.arange(own.sum()) >= own.sum() // 2
    for out in (odd, ~odd):
        if np.bincount(labels[~out], minlength=count).min() < 4:
            return 0 * confusion
        model, rows = method.fit(some_of(examples, ~out)), out & steady_rows(examples)
        scores = method.classify(method.features(examples.statistics[rows], model), model).scores
        np.add.at(confusion, (labels[rows], scores.argmax(axis=1)), 1)
    return confusion


def confusion_of_recordings(
    profile: Profile, recordings: Sequence[Recording], train: Callable[[list[Recording]], Profile]
) -> np.ndarray:
    """Every third repetition of each cue is decoded by a profile of the others."""
    parts: tuple[list[Recording], list[Recording]] = [], []
    made: dict[Cue, int] = {}
    for recording in recordings:
        out = set()
        for row, cue in recording.cues:
            kind = replace(cue, repetition=0)
            made[kind] = made.get(kind, 0) + 1
            out |= {row} if made[kind] % 3 == 2 and not cue.purpose else set()
        for part, wanted in zip(parts, (False, True), strict=True):
            cues = [(row, it if (row in out) == wanted else Cue()) for row, it in recording.cues]
            part.append(replace(recording, cues=cues))
    try:
        result = evaluate(parts[1], train(parts[0]), skip=0.25)
    except UserError:  # Too little is left to train on, or the method names no gestures.
        return np.zeros((0, 0))
    return np.array(result.confusion if result.classes == list(profile.classes) else [[0]])
