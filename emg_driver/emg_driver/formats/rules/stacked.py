"""Lays the trials of a three-dimensional array end to end."""

import numpy as np

from emg_driver.formats.columns import Role, fold, role_of

_FEWEST_SAMPLES = 32
_PER_TRIAL = ("mov", "movements", "y")
_CHANNEL_COUNTS = ("nch", "nchan", "nchannels", "n_channels", "num_channels")


def unstacked(arrays: dict[str, np.ndarray], key: str, notes: list[str]) -> dict[str, np.ndarray]:
    """With the stack as (samples, channels), and a `trial` and a label for each sample."""
    stack = np.squeeze(arrays[key])
    near = {fold(it.rpartition(".")[2]): it for it in arrays if it != key}

    def number(name: str) -> float:
        value = arrays[near[name]] if name in near else np.empty(0)
        return float(value.item()) if value.size == 1 and value.dtype.kind in "iuf" else 0.0

    vectors = [
        it
        for leaf, it in near.items()
        if (leaf in _PER_TRIAL or role_of(leaf) is Role.LABEL) and leaf != "classes"
        if arrays[it].size in stack.shape and np.squeeze(arrays[it]).ndim == 1
    ]
    count = next(filter(None, map(number, _CHANNEL_COUNTS)), 0)
    order = _axes(stack.shape, arrays[vectors[0]].size if vectors else 0, count)
    trials, length, channels = (stack := stack.transpose(order)).shape
    notes.append(f"{key} was read as {trials} trials of {length} samples of {channels} channels.")
    result = arrays | {key: stack.reshape(-1, channels), "trial": np.arange(trials).repeat(length)}
    if vectors and arrays[vectors[0]].size == trials:
        labels = result.pop(vectors[0]).ravel().repeat(length)
        # BioPatRec: within a trial, cT seconds of the movement and rT of rest take turns.
        moving, resting = (round(number(it) * number("sf")) for it in ("ct", "rt"))
        if moving > 0 and resting > 0:
            rests = np.tile(np.arange(length) % (moving + resting) >= moving, trials)
            labels = np.where(rests, "rest", labels.astype(str))
        is_called_so = role_of(vectors[0].rpartition(".")[2]) is Role.LABEL
        result[vectors[0] if is_called_so else "label"] = labels
    return result


def stack_key(arrays: dict[str, np.ndarray], field: str) -> str:
    """The array that is the signal, if it has three dimensions. `field` is --field."""
    numeric = {key: it for key, it in arrays.items() if it.dtype.kind in "iuf"}
    stacks = [
        key
        for key, it in numeric.items()
        if np.squeeze(it).ndim == 3 and max(it.shape) >= _FEWEST_SAMPLES and it.size
    ]
    if field:
        return next((key for key in stacks if fold(f".{key}").endswith(fold(f".{field}"))), "")
    roles = {key: role_of(key.rpartition(".")[2]) for key in numeric}
    rivals = [key for key in roles if roles[key] is Role.EMG and numeric[key].size > 1] or [
        key for key in roles if roles[key] is Role.UNKNOWN
    ]
    largest = max(rivals, key=lambda key: numeric[key].size, default="")
    return largest if largest in stacks else ""


def _axes(shape: tuple[int, ...], trials: int, channels: float) -> tuple[int, int, int]:
    """Those of the trials, samples and channels. The counts are 0 where the file gives none."""
    usual = [(2, 0, 1), (0, 1, 2), (0, 2, 1)]  # MATLAB's, Keras's and MNE's.
    orders = [*usual, (1, 0, 2), (2, 1, 0), (1, 2, 0)]

    def fit(order: tuple[int, int, int]) -> tuple[bool, ...]:
        own_trials, length, count = (shape[axis] for axis in order)
        return count == channels, own_trials == trials, length > count, length == max(shape)

    return max(orders, key=fit)
