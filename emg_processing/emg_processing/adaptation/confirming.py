"""Confirms an adaptation with a gesture that it was not fitted to."""

from collections.abc import Collection
from dataclasses import replace

from emg_processing.learning.evaluation import evaluate
from emg_processing.profile import Profile
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue

_REACTION_SECONDS, _LEAST_RECALL = 0.7, 0.6


def next_gesture(profile: Profile, made: Collection[str]) -> str:
    """One that was not made yet, or empty. Closing and opening matter most."""
    names = [it for it in (*profile.drive_classes, *profile.classes) if it in profile.classes]
    return next((name for name in names if name not in made and not is_rest(name)), "")


def confirms(recording: Recording, profile: Profile, gesture: str) -> bool:
    """Whether a profile is sure of itself, and decodes this gesture of the recording."""
    cues = [(row, cue if cue.name == gesture else Cue()) for row, cue in recording.cues]
    if profile.doubt or gesture not in profile.classes:
        return False
    result = evaluate([replace(recording, cues=cues)], profile, _REACTION_SECONDS)
    return result.per_class[gesture] >= _LEAST_RECALL
