"""Finds the signal among named arrays, such as the variables of a MAT file."""

import re
from collections import Counter
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import Column, Role, column, fold, role_of
from emg_driver.formats.contents import NO_LABELS, Contents, ReadOptions
from emg_driver.formats.limits import MAX_VARIABLES, check_columns
from emg_driver.formats.rules.stacked import stack_key, unstacked
from emg_driver.formats.selection import select
from emg_driver.formats.targets import PREFIX
from emg_runtime.channels import listed, numbered
from emg_runtime.errors import UserError
from emg_runtime.samples import MAX_CHANNELS

Arrays = dict[str, np.ndarray]  # By dotted path. Text is an array of str.

_FEWEST_SAMPLES = 32  # Of an array whose name does not say that it is EMG.
_RATE = "fs|sf|sr|s?rate|sfreq|fsamp(le)?|freq(uency)?|sampl(e|ing)?(rate|freq(uency)?)(hz)?"
_NAMES = "ch(an(nel)?)?(s|names?|labels?)|names?|title|labels?|description|muscles"
_TARGETS = ("target", "glove")
_STEP, _UNIT, _CLASSES = "interval|dt", "units?", "classes|classnames"
_FACT = f"^(emg)?({_RATE}|{_NAMES}|{_STEP}|{_UNIT}|{_CLASSES})$"


def read_arrays(path: Path, format: str, arrays: Arrays, options: ReadOptions) -> Contents:
    notes: list[str] = []
    if {"X", "y"} <= set(arrays) and not options.field and arrays["X"].ndim > 1:  # scikit-learn's.
        names = {"X": "data", "y": options.labels if options.labels == "y" else "label"}
        arrays = {names.get(key, key): it for key, it in arrays.items()}
    if stack := stack_key(arrays, options.field):
        arrays = unstacked(arrays, stack, notes)
    keys = [stack] if stack else _signal_keys(path, arrays, options.field)
    check_columns(path, len(keys))
    facts = {key: it for key, it in arrays.items() if re.search(_FACT, _leaf(key))}
    columns = [
        each for key in keys for each in _channels(path, facts, key, arrays[key], len(keys) > 1)
    ]
    length = len(columns[0].values)
    for key, array in arrays.items():
        named_targets = key == "target" and "target_names" in arrays
        if key in keys or named_targets or array.size != max(array.shape, default=0):
            continue
        is_labels = role_of(key.rpartition(".")[2]) is Role.LABEL or fold(key) == fold(
            options.labels
        )
        if array.size == length or (is_labels and is_nearly(array.size, length)):
            each = _companion(facts, key, array.ravel())
            if array.size < length:
                each.values = np.append(each.values, [np.nan] * (length - array.size))
            if each.role not in (Role.EMG, Role.UNKNOWN) or is_labels:
                columns.append(each)
        elif is_labels and _is_signal(array) and not options.labels and key not in _TARGETS:
            notes.append(f"{key} was not taken for labels: {array.size} values, {length} samples.")
    columns += _targets(arrays, keys, length)
    if options.labels and fold(options.labels) not in {
        NO_LABELS,
        *(fold(it.name) for it in columns),
    }:
        raise UserError(
            f"--labels asks for {options.labels}, but {path} has no such variable with a value "
            f"for each of {length} samples. It holds: {_inventory(arrays)}."
        )
    by_values = not any(role_of(key) is Role.EMG for key in keys)
    contents = select(path, format, columns, options, by_values)
    _tell_exercises_apart(arrays, contents)
    contents.notes += notes
    taken = {*keys, *(it.name for it in columns), *(_TARGETS * ("targets" in contents.events))}
    unread = [key for key, it in arrays.items() if key not in taken and _is_signal(it)]
    contents.others, contents.unread = contents.others + unread, contents.unread + unread
    if by_values and not options.field:
        contents.notes.append(f"The signal was taken from {listed(keys)}. --field names another.")
    return contents


def is_nearly(size: int, length: int) -> bool:
    """Whether labels of this size belong to that many samples, and only end a little apart."""
    return length >= _FEWEST_SAMPLES and abs(size - length) <= max(1, length // 10_000)


def _tell_exercises_apart(arrays: Arrays, contents: Contents) -> None:
    """Where each `exercise` numbers its movements from 1, a number alone names several."""
    exercise, cues = arrays.get("exercise", np.empty(0)), contents.events.get("cues", [])
    if exercise.size != 1 or exercise.dtype.kind not in "iuf" or not exercise.item() > 1:
        return
    if any(cue.name == "1" for _, cue in cues):
        prefix = f"e{exercise.item():g}_"
        contents.events["cues"] = [
            (row, cue if cue.name in ("", "0") else replace(cue, name=prefix + cue.name))
            for row, cue in cues
        ]
        contents.notes.append(f"Each exercise numbers its movements anew, so 1 is {prefix}1 here.")


def _is_signal(array: np.ndarray, fewest: int = _FEWEST_SAMPLES) -> bool:
    axes = [size for size in array.shape if size != 1]
    return array.dtype.kind in "iuf" and len(axes) <= 2 and max(axes, default=0) >= fewest


def _inventory(arrays: Arrays) -> str:
    def size(array: np.ndarray) -> str:
        return "text" if array.dtype.kind == "U" else "×".join(map(str, array.shape)) or "1"

    largest_first = sorted(arrays, key=lambda key: -arrays[key].size)
    return listed(f"{key} ({size(arrays[key])})" for key in largest_first)


def _parent(key: str) -> str:
    return key.rpartition(".")[0]


@lru_cache(MAX_VARIABLES)
def _leaf(key: str) -> str:
    return re.sub(r"[\W_]", "", fold(key.rpartition(".")[2]))


def _signal_keys(path: Path, arrays: Arrays, wanted: str) -> list[str]:
    if wanted:
        folded = {fold(key): key for key, array in arrays.items() if _is_signal(array, 2)}
        leaves = Counter(it.rpartition(".")[2] for it in folded)
        short = {it.rpartition(".")[2]: key for it, key in folded.items()}
        folded = {leaf: key for leaf, key in short.items() if leaves[leaf] == 1} | folded
        if all(fold(name) in folded for name in wanted.split(",")):
            return [folded[fold(name)] for name in wanted.split(",")]
        raise UserError(
            f"--field asks for {wanted}, but {path} has no such vector or matrix of numbers. "
            f"It holds: {_inventory(arrays)}."
        )
    roles = {key: _role(arrays, key) for key, array in arrays.items() if _is_signal(array, 2)}
    keys = (
        [key for key in roles if _leaf(key) == "emg"]
        or [key for key, role in roles.items() if role is Role.EMG and _is_signal(arrays[key])]
        or [key for key, role in roles.items() if role is Role.UNKNOWN and _is_signal(arrays[key])]
    )
    if not keys:
        raise UserError(
            f"{path} holds no EMG that myoros can tell. It holds: {_inventory(arrays)}. "
            "If one of these is EMG, name it with --field."
        )
    matrices = [key for key in keys if arrays[key].size != max(arrays[key].shape)]
    side_by_side = len({(_parent(key), arrays[key].size) for key in keys}) == 1
    titles = {_title(arrays, key) for key in keys}
    if len(matrices) == 1 or len(keys) == 1:
        return matrices or keys
    if not matrices and (side_by_side or len(titles) == len(keys)):
        return keys
    raise UserError(
        f"{path} holds several signals: {_inventory({key: arrays[key] for key in keys})}. "
        "Name one with --field, or several with commas between them."
    )


def _title(arrays: Arrays, key: str) -> str:
    """Noraxon and Spike2 keep each signal in a struct, with its name."""
    titles = (arrays.get(f"{_parent(key)}.{leaf}") for leaf in ("name", "title"))
    return next((str(it.item()) for it in titles if it is not None and it.size == 1), "")


def _role(arrays: Arrays, key: str) -> Role:
    own = role_of(key.rpartition(".")[2], about=_parent(key))
    return role_of(_title(arrays, key)) if own is Role.UNKNOWN else own


def _beside(arrays: Arrays, key: str, pattern: str, kinds: str) -> np.ndarray | None:
    """The nearest array with such a name: in the same struct, or further out."""
    scope = _parent(key)
    found = [it for it in arrays if re.fullmatch(f"(emg)?({pattern})", _leaf(it)) and it != key]
    found = [it for it in found if arrays[it].dtype.kind in kinds]
    while True:
        near = [it for it in found if _parent(it) == scope]
        if not near:  # As in `header.fs` beside `data`.
            near = [it for it in found if _parent(_parent(it)) == scope]
            near = near if len(near) == 1 else []
        if near or not scope:
            return arrays[near[0]] if near else None
        scope = _parent(scope)


def _facts(arrays: Arrays, key: str, pattern: str, kinds: str, count: int) -> list:
    """One value for all of `count` channels or one for each; otherwise none."""
    found = _beside(arrays, key, pattern, kinds)
    if found is None or found.size not in (1, count):
        return [None] * count
    return np.broadcast_to(found.ravel(), count).tolist()


def _channels(
    path: Path, arrays: Arrays, key: str, signal: np.ndarray, one_of_several: bool
) -> list[Column]:
    matrix = np.squeeze(signal)
    matrix = matrix[:, None] if matrix.ndim == 1 else matrix
    rows, count = matrix.shape
    # `emg` is samples × channels by convention; any other has more samples than channels.
    if count > (max(rows, MAX_CHANNELS // 4) if _leaf(key) == "emg" else rows):
        matrix, count = matrix.T, rows
    check_columns(path, count)
    names = _facts(arrays, key, _NAMES, "U", count)
    named = len(set(names)) == count and None not in names
    if not named:
        names = [key] if count == 1 and one_of_several else numbered(count)
    rates = _facts(arrays, key, _RATE, "iuf", count)
    steps = _facts(arrays, key, _STEP, "f", count)
    units = _facts(arrays, key, _UNIT, "U", count)
    columns = []
    for at, (name, rate, step, unit) in enumerate(zip(names, rates, steps, units, strict=True)):
        rate = rate or (float(f"{1 / step:.9g}") if step else None)
        each = column(name, matrix[:, at], unit or "", rate)
        each.named = named or one_of_several
        each.role = each.role if named else Role.UNKNOWN
        columns.append(each)
    return columns


def _targets(arrays: Arrays, taken: list[str], length: int) -> list[Column]:
    """The matrix `target` or `glove`, with `target_names` and `target_rate` if there are any."""
    columns = []
    for key in (it for it in _TARGETS if it in arrays and it not in taken):
        names, rate = arrays.get(f"{key}_names"), arrays.get(f"{key}_rate", np.empty(0))
        own = float(rate.item()) if rate.size == 1 and rate.dtype.kind in "iuf" else None
        matrix = arrays[key][:, None] if arrays[key].ndim == 1 else arrays[key]
        fits = matrix.ndim == 2 and matrix.dtype.kind in "iuf" and (own or len(matrix) == length)
        if not fits or matrix.shape[1] > MAX_CHANNELS or (names is None and matrix.shape[1] == 1):
            continue
        if names is None or names.size != matrix.shape[1]:
            names = np.array([f"{key}{number + 1}" for number in range(matrix.shape[1])])
        for name, values in zip(names.ravel().tolist(), matrix.T, strict=True):
            columns.append(Column(f"{PREFIX}{name}", values, rate=own, role=Role.TARGET))
    return columns


def _companion(arrays: Arrays, key: str, values: np.ndarray) -> Column:
    """A vector as long as the signal: its time, labels or trial."""
    each = column(key.rpartition(".")[2], values)
    each.name = key
    classes = _beside(arrays, key, _CLASSES, "Uiu")
    if values.dtype.kind == "U":
        words, each.values = np.unique(values, return_inverse=True)
        each.words = words.tolist()
    elif values.dtype.kind not in "iufb":
        each.values, each.role = values[:0], Role.OTHER
    elif each.role is Role.LABEL and classes is not None and values.dtype.kind in "iuf":
        each.words = [str(name) for name in classes.ravel()]
        if np.nanmax(values) >= len(each.words):
            each.fault = f"`{key}` reaches {np.nanmax(values)}, past the end of `classes`. Mend it."
    return each
