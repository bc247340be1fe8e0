"""Tells from a verdict whether the wearer is relaxed, and so means nothing."""

from collections.abc import Collection

from emg_processing.decoding.contract import method_of
from emg_processing.profile import Profile
from emg_runtime.recording import is_rest


def is_relaxed(
    best: str, rejected: bool, accepted: str, classes: Collection[str], commands: Collection[str]
) -> bool:
    """`commands` are the classes that move the robot. If no class is rest, any other will do."""
    if not best:  # A decoder that detects activity itself has seen none, or is still listening.
        return not rejected
    if any(map(is_rest, classes)):
        return is_rest(best) and accepted in ("", best)
    return best not in commands and accepted not in commands and not rejected


def cannot_rest(profile: Profile, commands: Collection[str]) -> str:
    """Why a relaxed arm would move the robot. Empty if it would not."""
    if method_of(profile).detects_activity or set(profile.classes) - set(commands):
        return ""
    return (
        f"Each class of the profile ({', '.join(profile.classes)}) moves the robot, so it would "
        "move at rest. Train with a class named neutral too."
    )
