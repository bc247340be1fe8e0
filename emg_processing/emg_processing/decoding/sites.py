"""Electrodes whose threshold and gain a person may set."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from emg_processing.profile import Profile


class Site(NamedTuple):
    """Levels are RMS, in the profile's unit. The gain is 1 / (full − threshold)."""

    name: str
    channel: int
    threshold: float
    full: float


@runtime_checkable
class HasSites(Protocol):
    def sites(self, profile: Profile) -> list[Site]: ...

    def with_sites(self, profile: Profile, sites: Sequence[Site]) -> Profile: ...
