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
        if not is_channel and len(each.values) >= _FEWEST_ROWS and not _is_noisy(each.values):
            found[each] = _role(each.values, may_label=not each.named)
    holding = [each for each, role in found.items() if role is Role.LABEL]
    if len(holding) > 1:  # Quiet channels hold too, and they lie among the others.
        found |= {it: Role.UNKNOWN for it in holding if it not in (*unknown[:2], *unknown[-2:])}
    found = {each: role for each, role in found.items() if role is not Role.UNKNOWN}
    signals = [it for it in unknown if it not in found]
    if not signals or all(_role(it.values, True) is not Role.UNKNOWN for it in signals):
        found = {}  # Everything is as smooth as a time or a label, so nothing stands out.
    for each in columns:
        is_free = not each.named and each.role is Role.UNKNOWN
        if is_free and 1 < len(each.words or ()) <= _MOST_CLASSES and _holds(each.values):
            found[each] = Role.LABEL
    doubts: list[str] = []
    if Role.LABEL not in (*found.values(), *(it.role for it in columns)):
        found |= dict.fromkeys(_lone_label(signals, doubts), Role.LABEL)
    for each, role in found.items():
        each.role = role
    return doubts + [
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
    if whole and max((steps == it).mean() for it in (1, 2) if it == 1 or steps.min() < 0) > 0.8:
        return Role.COUNTER
    if whole and _holds(values) and len(np.unique(values)) <= _MOST_CLASSES and values.max() < 1e4:
        return Role.LABEL if may_label else Role.UNKNOWN
    rising = (steps < 0).mean() < 0.005 and (steps < 0).sum() * 20 < (steps > 0).sum()
    return Role.TIME if rising and (steps > 0).sum() >= _FEWEST_ROWS - 1 else Role.UNKNOWN


def _holds(values: np.ndarray) -> bool:
    changes = np.count_nonzero(np.diff(np.nan_to_num(values, nan=-1)))
    return (int(changes) + 1) * _SHORTEST_HOLD <= len(values)


def runs_like_a_clock(values: np.ndarray) -> bool:
    """Stricter than for a file: a few live samples may catch an envelope as it rises."""
    if len(values) < 4 * _FEWEST_ROWS or _role(values, False) is Role.UNKNOWN:
        return False
    steps = np.diff(values.astype(float))
    quarters = [it[it >= 0].mean() for it in np.array_split(steps, 4)]
    return bool(min(quarters) > 0.8 * max(quarters))


def _is_noisy(values: np.ndarray) -> bool:
    head = values[:2000]
    return len(head) > 200 and bool((head[1:] < head[:-1]).mean() > 0.25)


def _lone_label(signals: list[Column], doubts: list[str]) -> list[Column]:
    """A file of one gesture: its channels, and one small constant."""
    constant = [it for it in signals if len(it.values) and (it.values == it.values[0]).all()]
    if len(constant) != 1 or len(signals) < 2 or (each := constant[0]).named:
        return []
    if each.values[0] not in range(_MOST_CLASSES) or len(each.values) < _SHORTEST_HOLD:
        return []
    if each.values[0] == 0 and (len(signals) < 4 or len(signals) % 2 == 0):
        doubts.append(
            f"{each.name} is a constant 0, and was kept as a dead channel. If it is the class, "
            f"pass --labels {each.name}."
        )
        return []
    return constant
