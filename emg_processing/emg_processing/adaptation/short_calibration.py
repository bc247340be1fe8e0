"""The short recording in which a wearer shows a gesture or a few."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from emg_processing.decoding.classifier import classifier_of
from emg_processing.learning.examples import Repetition, read_repetitions
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.profile import Profile
from emg_processing.quality.monitor import ADVICE
from emg_processing.quality.symptoms import FLAT
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import RAW

_FEWEST_WINDOWS = 2
_SILENT = 1e-3  # Of the median channel's level.


@dataclass(frozen=True)
class ShortCalibration:
    given: np.ndarray  # Indices of the profile's classes.
    statistics: list[np.ndarray]  # The steady windows of each.
    rms_per_level: float  # From Method.levels to RMS.
    notes: tuple[str, ...]
    repetitions: int = 1  # Of the gesture that was shown least often.

    def means(self, vectors_of: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        return np.array([vectors_of(it).mean(axis=0, dtype=float) for it in self.statistics])


def read_short_calibration(recording: Recording, profile: Profile) -> ShortCalibration:
    gestures = ", ".join(name for name in profile.classes if not is_rest(name))
    if not recording.classes:
        raise UserError(
            f"{recording.name} has no labels, so it does not say which gesture was made. Record "
            f"it with cues, or add a `label` column to the CSV, with one of: {gestures}."
        )
    holds = read_repetitions(latest_repetitions(recording), profile, check_quality=False)
    holds_of: dict[str, list[Repetition]] = {name: [] for name in profile.classes}
    for hold in holds:
        if hold.cue.name in holds_of and not hold.cue.purpose:
            holds_of[hold.cue.name].append(hold)
    shown = {
        name: own
        for name, own in holds_of.items()
        if sum(hold.steady.sum() for hold in own) >= _FEWEST_WINDOWS
    }
    if all(is_rest(name) for name in shown):
        raise UserError(
            f"{recording.name} has no usable hold of a gesture to adapt on; its labels are "
            f"{', '.join(recording.classes)}. Flat and non-finite samples are not usable. Record "
            f"2 s of one of: {gestures}."
        )
    statistics = [
        np.concatenate([it.statistics[it.steady] for it in own]) for own in shown.values()
    ]
    rms = np.concatenate([it.rms[it.steady] for own in shown.values() for it in own]).mean(axis=0)
    levels = classifier_of(profile).levels(np.concatenate(statistics)).mean(axis=0)
    _check_channels(recording, profile, rms)
    notes = tuple(
        f"Did not use {name!r}: "
        + ("its holds are too short." if name in holds_of else "it is no class of the profile.")
        for name in recording.classes
        if name not in shown and not is_rest(name) and name != profile.wake
    )
    given = np.array([profile.classes.index(name) for name in shown])
    repetitions = min(len(own) for name, own in shown.items() if not is_rest(name))
    return ShortCalibration(given, statistics, float(rms.sum() / levels.sum()), notes, repetitions)


def _check_channels(recording: Recording, profile: Profile, rms: np.ndarray) -> None:
    """A dead electrode would look like a gap between muscles, and turn the profile wrongly."""
    if recording.stream.kind != RAW:
        return
    unused = {channel for channel, state, _ in profile.known_faults if state == FLAT}
    if dead := sorted(set(np.flatnonzero(rms <= _SILENT * np.median(rms)).tolist()) - unused):
        raise UserError(
            f"Channel {dead[0] + 1} of {recording.name} is flat, so the band cannot be placed. "
            f"{ADVICE[FLAT]} Then record again."
        )
