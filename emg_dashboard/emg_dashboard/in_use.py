"""Whose profile is in use, and whether it goes with the wearer and the condition."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from emg_dashboard.library import Library, has_digest
from emg_dashboard.link import Link


class InUse(NamedTuple):
    path: Path | None = None  # None if it is in no file that the dashboard knows.
    owner: str = ""


def profile_in_use(rig: Link) -> InUse:
    active, given = rig.latest("emg/profile"), rig.parameters("features").get("profile", "")
    return _find(rig.folder, rig.labels.wearer, active.digest, given) if active else InUse()


def profile_words(rig: Link) -> str:
    path, owner = profile_in_use(rig)
    if not path:
        return "unsaved profile" if rig.latest("emg/profile") else "no profile"
    return f"{owner}'s profile {path.stem}" if owner else f"profile {path.stem}"


def profile_problem(rig: Link) -> str:
    """Why results would be put down to the wrong wearer or condition. Empty if they would not."""
    labels, owner, active = rig.labels, profile_in_use(rig).owner, rig.latest("emg/profile")
    if owner and owner != labels.wearer:
        return f"The profile in use is {owner}'s, and {labels.wearer or 'nobody'} is the wearer."
    wanted = rig.design.methods.get(labels.condition, "").partition(":")[0] if rig.design else ""
    if active and wanted not in ("", "default", active.method):
        return f"{labels.condition} takes the method {wanted}, but the profile has {active.method}."
    return ""


@lru_cache(maxsize=64)
def _find(root: Path, wearer: str, digest: str, given: str) -> InUse:
    for library in Library(root, wearer).everyone():
        if path := library.find_profile(digest):
            return InUse(path, library.wearer)
    return InUse(Path(given)) if given and has_digest(Path(given), digest) else InUse()
