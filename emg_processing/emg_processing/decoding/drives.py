"""Which gestures the neural drives stand for."""

from collections.abc import Iterable

import numpy as np

from emg_processing.profile import Profile
from emg_runtime.recording import is_rest

NO_DRIVES = (
    "The profile has no drives, so a hand cannot close. They need two channels or more, and a "
    "closing and an opening gesture that differ: myoros train … --drives CLOSING,OPENING"
)
CLOSING = ("fist", "close", "hand_close", "closed", "power", "grip", "flexion")
OPENING = ("open", "hand_open", "extension")


def usual_drive_classes(classes: Iterable[str]) -> tuple[str, ...]:
    """The closing and the opening gesture, by their names. One that is missing is empty."""
    spelled = {name.casefold(): name for name in classes}
    return tuple(
        next((spelled[it] for it in names if it in spelled), "") for names in (CLOSING, OPENING)
    )


def likely_drive_classes(profile: Profile, levels: np.ndarray) -> tuple[str, ...]:
    """The classes that look most like the two synergies. `levels` are those of its examples."""
    assert profile.drives and profile.examples
    labels = profile.examples.labels
    means = np.array([levels[labels == it].mean(axis=0) for it in range(len(profile.classes))])
    means -= means.min(axis=0)
    lengths = np.linalg.norm(means, axis=1, keepdims=True) + 1e-30
    likeness = means @ profile.drives.synergies / lengths
    likeness[[is_rest(name) for name in profile.classes]] = -np.inf
    return tuple(profile.classes[best] for best in likeness.argmax(axis=0))
