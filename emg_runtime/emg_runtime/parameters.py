"""Checking one parameter's value against its default and its bounds."""

import math
from collections.abc import Sequence
from typing import Any

from emg_runtime.errors import UserError

_FLAGS = {"true": True, "false": False}
_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def convert(
    name: str,
    value: Any,
    default: Any,
    bounds: tuple[float, float] | None = None,
    choices: Sequence[str] | None = None,
) -> Any:
    """Give `value` the type of `default`. Text, as typed on a command line, is parsed."""
    if isinstance(default, list):
        if isinstance(value, str):
            value = [item.strip() for item in value.split(",") if item.strip()]
        items = [value] if isinstance(value, int | float) else value
        return [convert(name, item, default[0] if default else "", bounds) for item in items]
    try:
        result = _as(type(default), value)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise UserError(f"{name} is {value!r}, but must be {_KINDS[type(default)]}.") from None
    if bounds and not bounds[0] <= result <= bounds[1]:
        raise UserError(f"{name} is {result:g}, but must be from {bounds[0]:g} to {bounds[1]:g}.")
    if choices and result not in choices:
        raise UserError(f"{name} is {result!r}, but must be one of: {', '.join(choices)}.")
    return result


def _as(kind: type, value: Any) -> Any:
    if kind is bool:
        return _FLAGS[str(value).lower()]
    if kind is str:
        return str(value)
    number = float(value)
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        raise ValueError(value)
    return kind(number)
