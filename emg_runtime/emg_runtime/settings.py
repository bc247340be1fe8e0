"""A core's settings are a dataclass. Its node turns each field into a parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import field, fields
from typing import Any, TypeVar

from emg_runtime.errors import UserError
from emg_runtime.parameters import convert

Settings = TypeVar("Settings")


def setting(
    default: Any,
    about: str,
    bounds: tuple[float, float] | None = None,
    choices: Sequence[str] | None = None,
) -> Any:
    """A dataclass field with a description and limits."""
    described = {"default": default, "about": about, "bounds": bounds, "choices": choices}
    return field(default_factory=lambda: default, metadata=described)


def described_fields(kind: Any) -> dict[str, Mapping[str, Any]]:
    return {each.name: each.metadata for each in fields(kind)}


def make_settings(kind: type[Settings], owner: str, values: Mapping[str, Any]) -> Settings:
    """Build settings from typed or textual values, as `owner`'s node would."""
    described = described_fields(kind)
    check_names(owner, list(values), list(described))
    return kind(
        **{
            name: convert(
                f"{owner}.{name}", values[name], it["default"], it["bounds"], it["choices"]
            )
            for name, it in described.items()
            if name in values
        }
    )


def check_names(owner: str, given: Sequence[str], known: Sequence[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        raise UserError(
            f"{owner} has no parameter {unknown[0]!r}. It has: {', '.join(sorted(known))}."
        )
