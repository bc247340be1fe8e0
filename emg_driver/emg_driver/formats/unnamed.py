"""Tells times, counters and labels by their values, where the names do not."""

import re

import numpy as np

from emg_driver.formats.columns import Column, Role

_FEWEST_ROWS = 8
_SHORTEST_HOLD = 20  # Mean rows between two changes of a label.
_MOST_CLASSES = 64


def recognise_by_values(columns: list[Column]) -> list[str]:
    """Set the roles, and return a note on each column that is now no channel."""
    unknown = [it for it in columns if it.role is Role.UNKNOWN and it.words is None]
    found: dict[Column, Role] = {}
    for each in unknown:
        is_channel = each.named and re.match(r"(?i)ch(an(nel)?)?[\W_]*\d", each.name)
        at_edge = each in unknown[:2] or each in unknown[-2:]
        if at_edge and not is_channel and len(each.values) >= _FEWEST_ROWS:
            found[each] = _role(each.values, may_label=not each.named)
    found = {each: role for each, role in found.items() if role is not Role.UNKNOWN}
    signals = [it for it in unknown if it not in found]
    if not signals or all(_role(it.values, True) is not Role.UNKNOWN for it in signals):
        found = {}  # Everything is as smooth as a time or a label, so nothing stands out.
    elif Role.LABEL not in found.values() and _is_lone_label(signals):
        found[signals[-1]] = Role.LABEL
    for each in columns:
        is_free = not each.named and each.role is Role.UNKNOWN
        if is_free and 1 < len(each.words or ()) <= _MOST_CLASSES and _holds(each.values):
            found[each] = Role.LABEL
    for each, role in found.items():
        each.role = role
    return [
        f"{each.name} was taken for {'the labels' if role is Role.LABEL else f'a {role.value}'}, "
        f"by its values. To change that, {'pass --labels none or ' * (role is Role.LABEL)}"
        "name the columns with --channels."
        for each, role in found.items()
    ]


def _role(values: np.ndarray, may_label: bool) -> Role:
    values = values[np.isfinite(values)].astype(float)
    steps = np.diff(values)
    if not steps.any():
        return Role.UNKNOWN
    whole = bool((values == np.round(values)).all())
    if whole and (steps == 1).mean() > 0.8:
        return Role.COUNTER
    if whole and _holds(values) and len(np.unique(values)) <= _MOST_CLASSES and values.max() < 1e4:
        return Role.LABEL if may_label else Role.UNKNOWN
    rising = (steps < 0).mean() < 0.005 and (steps < 0).sum() * 20 < (steps > 0).sum()
    return Role.TIME if rising and (steps > 0).sum() >= _FEWEST_ROWS - 1 else Role.UNKNOWN


def _holds(values: np.ndarray) -> bool:
    changes = np.count_nonzero(np.diff(np.nan_to_num(values, nan=-1)))
    return (int(changes) + 1) * _SHORTEST_HOLD <= len(values)


def _is_lone_label(signals: list[Column]) -> bool:
    """A file of one gesture: an armband's eight channels, then a constant."""
    last = signals[-1]
    constant = bool((last.values == last.values[0]).all()) and last.values[0] in range(
        _MOST_CLASSES
    )
    return not last.named and len(signals) > 8 and len(signals) % 8 == 1 and constant
