"""Lets the settings name a profile's classes in any letter case."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol, TypeVar


class _Names(Protocol):
    @property
    def release(self) -> str: ...

    def selection(self) -> dict[str, str]: ...


Settings = TypeVar("Settings", bound=_Names)


def spelled_as(settings: Settings, classes: Sequence[str]) -> Settings:
    """The settings, with each gesture spelled as the class that it names."""
    spellings = {name.casefold(): name for name in classes}

    def spelled(name: str) -> str:
        return name if name in classes else spellings.get(name.casefold(), name)

    select = [f"{spelled(gesture)}={grasp}" for gesture, grasp in settings.selection().items()]
    return replace(settings, select=select, release=spelled(settings.release))  # type: ignore[type-var]
