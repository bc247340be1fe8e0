"""Unfolds a table whose rows hold several samples of each channel."""

from dataclasses import replace

import numpy as np

from emg_driver.formats.columns import Column, Role
from emg_runtime.channels import choose_channels, numbered
from emg_runtime.errors import UserError

_FEWEST_COLUMNS, _FEWEST_FOLDS, _FEWEST_ROWS, _STRETCHES = 24, 4, 40, 4
# Times the variance that chance gives a column's level.
_ALIKE, _APART = 2.0, 10.0


def unfolded(columns: list[Column], wanted: str, notes: list[str]) -> list[Column]:
    """`wanted` is --channels. If it asks for more than the unfolded channels, nothing changes."""
    signals = [it for it in columns if it.role is Role.UNKNOWN and it.words is None]
    if len(signals) < _FEWEST_COLUMNS or any(it.named for it in signals):
        return columns
    places = _places(np.column_stack([it.values[:4000] for it in signals]).astype(float))
    if places is None:
        return columns
    folds, count = places.shape
    try:
        choose_channels(wanted or "1", numbered(count))
    except UserError:
        return columns
    notes.append(
        f"Each row was read as {folds} samples of {count} channels, since its columns repeat their "
        f"levels. --channels {len(signals)} reads it as one sample."
    )
    result = [
        replace(
            signals[own[0]], name=name, values=np.ravel([signals[it].values for it in own], "F")
        )
        for name, own in zip(numbered(count), places.T, strict=True)
    ]
    for each in (it for it in columns if it not in signals):
        values = np.repeat(each.values.astype(float), folds)
        if each.role is Role.TIME:
            values[np.arange(len(values)) % folds > 0] = np.nan
        result.append(replace(each, values=values))
    return result


def _places(table: np.ndarray) -> np.ndarray | None:
    """The columns as (samples, channels), if those of a channel differ only by chance.

    The electrodes of a grid are alike too, but never as alike as an electrode is to itself.
    """
    table = table[np.isfinite(table).all(axis=1)]
    if len(table) < _FEWEST_ROWS:
        return None
    parts = np.array_split(np.abs(table - np.median(table, axis=0)), _STRETCHES)
    even, odd = (np.log([it[at::2].mean(axis=0) + 1e-30 for it in parts]) for at in (0, 1))
    even, odd = (it - it.mean(axis=1, keepdims=True) for it in (even, odd))
    levels, chance, width = (even + odd) / 2, np.var(even - odd) / 4, table.shape[1]
    for count in range(2, width // _FEWEST_FOLDS + 1):
        if width % count:
            continue
        for places in (np.arange(width).reshape(-1, count), np.arange(width).reshape(count, -1).T):
            grouped = levels[:, places]
            within = grouped.var(axis=1, ddof=1).mean()
            between = len(places) * grouped.mean(axis=1).var(axis=1, ddof=1).mean()
            if within < _ALIKE * chance and between > _APART * max(within, chance):
                return places
    return None
