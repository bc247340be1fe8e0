"""Finds a file's continuous targets, such as a glove's readings or a cursor."""

import re

import numpy as np

from emg_driver.formats.columns import LABEL_WORDS, Column, Role, tokens
from emg_runtime.recording import Targets

PREFIX = "target "  # How `convert` names their columns.
_MOST_CLASSES, _MOST_LEVELS = 20, 5  # More whole or fractional values in `target` are continuous.
_OF_A_CLASS = {*LABEL_WORDS, "id", "name", "index", "number"} - {"target"}


def is_target(column: Column) -> bool:
    words = tokens(column.name)
    if column.words is not None or column.role is Role.EMG or column.fault:
        return False
    if "glove" in words or (words[:1] == ["target"] and _name(column) != column.name):
        if not _OF_A_CLASS.issuperset(tokens(_name(column)) or ["target"]):
            return True
    elif "target" not in words:
        return False
    values = np.unique(column.values[np.isfinite(column.values)])
    return len(values) > (_MOST_LEVELS if (values % 1).any() else _MOST_CLASSES)


def targets_of(columns: list[Column], rate: float | None) -> Targets | None:
    """Those at the first one's rate. A rate of 0 is the signal's, whatever that turns out to be."""
    if not columns:
        return None
    first = columns[0]
    own = [it for it in columns if (it.rate, len(it.values)) == (first.rate, len(first.values))]
    values = np.column_stack([it.values for it in own]).astype(np.float32)
    return Targets(
        tuple(map(_name, own)), values, first.rate if first.rate and first.rate != rate else 0.0
    )


def _name(column: Column) -> str:
    return re.sub(r"(?i)^target[\s_:.-]+(?=\S)", "", column.name)
