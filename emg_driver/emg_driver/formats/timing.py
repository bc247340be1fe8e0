"""The rate that a column of time stamps gives, if it leaves no doubt."""

from typing import NamedTuple

import numpy as np

from emg_driver.formats.columns import SECONDS_PER_UNIT, Column, fold, tokens

_MOST_BREAKS = 0.02  # Share of the steps. With more, the stamps are uneven, not interrupted.
_LARGEST_ERROR = 0.005
_LONGEST_BARE_STEP = 0.1  # A longer step with no unit may as well be in milliseconds.


class Timing(NamedTuple):
    rate: float | None
    gaps: list[int]
    doubt: str = ""  # Why there is no rate.
    about: tuple[
        float, ...
    ] = ()  # The mean rate of uneven stamps, in each unit that they may have.


def timing_of(time: Column) -> Timing:
    rows = np.flatnonzero(np.isfinite(time.values))
    stamps = time.values[rows].astype(float)
    if len(rows) < 2 or not (np.diff(stamps) > 0).any():
        return Timing(None, [], f"{time.name} does not advance")
    seconds = _seconds_per_unit(time, stamps[0])
    step, error, breaks = _even_step(rows, stamps - stamps[0])
    if step is None:
        doubt = f"The stamps in {time.name} are uneven"
        if not (span := stamps[-1] - stamps[0]) > 0:
            return Timing(None, [], doubt)
        mean = (rows[-1] - rows[0]) / span
        if seconds:
            doubt += f" (on average {mean / seconds:.4g} a second)"
            return Timing(None, [], doubt, (mean / seconds,))
        unit, scale = ("seconds", 1.0) if 1 / mean < _LONGEST_BARE_STEP else ("milliseconds", 1e3)
        doubt += f" (in {unit} they give about {mean * scale:.4g} Hz)"
        return Timing(None, [], doubt, (mean, mean * 1e3, mean * 1e6))
    if not seconds and time.named and step < _LONGEST_BARE_STEP:
        seconds = 1.0
    if not seconds:
        unit, scale = ("seconds", 1.0) if step < _LONGEST_BARE_STEP else ("milliseconds", 1e3)
        rate = _roundest(scale / step, error)
        return Timing(None, [], f"{time.name} has no unit; in {unit} it would give {rate:g} Hz")
    return Timing(_roundest(1 / (step * seconds), error), rows[breaks].tolist())


def in_seconds(time: Column, rate: float | None) -> np.ndarray | None:
    """The stamps, if their unit is stated, or evident from their size or from the rate."""
    stamps = time.values.astype(float)
    rows = np.flatnonzero(np.isfinite(stamps))
    if len(rows) < 2:
        return None
    seconds = _seconds_per_unit(time, stamps[rows[0]])
    step = (stamps[rows[-1]] - stamps[rows[0]]) / (rows[-1] - rows[0])
    fitting = (it for it in (1.0, 1e-3, 1e-6) if rate and 0.5 < step * it * rate < 5)
    return stamps * unit if (unit := seconds or next(fitting, None)) else None


def _seconds_per_unit(time: Column, first: float) -> float | None:
    for word in [fold(time.unit), *reversed(tokens(time.name))]:
        if word in SECONDS_PER_UNIT:
            return SECONDS_PER_UNIT[word]
    # The size of a Unix time tells its unit.
    return next((it for it in (1.0, 1e-3, 1e-6, 1e-9) if 1e9 < first * it < 4e9), None)


def _even_step(rows: np.ndarray, stamps: np.ndarray) -> tuple[float | None, float, np.ndarray]:
    """The step, its relative error, and the stamps that follow a jump or a restart."""
    steps = np.diff(stamps) / np.diff(rows)
    # Stamps that are rounded more coarsely than the step repeat.
    after_repeat = steps[1:][(steps[:-1] == 0) & (steps[1:] > 0)]
    grain = float(after_repeat.min()) if len(after_repeat) else 0.0
    usual = max(float(np.median(steps)), grain)
    breaks = np.flatnonzero((steps > 1.5 * usual) | (steps < 0)) + 1
    step, scatter, longest = _fit(rows, stamps, breaks[:0])
    # A late stamp is no loss: a missing sample would move all later ones by a whole step.
    if scatter < 0.9 * step or len(breaks) > max(_MOST_BREAKS * len(steps), 1):
        breaks = breaks[:0]
    elif len(breaks):
        step, scatter, longest = _fit(rows, stamps, breaks)
    if not step > 0 or not scatter <= 1.1 * max(step, grain) or grain > 20 * step:
        return None, 0.0, breaks
    error = scatter / (step * longest)
    return (step if error <= _LARGEST_ERROR else None), error, breaks


def _fit(rows: np.ndarray, stamps: np.ndarray, breaks: np.ndarray) -> tuple[float, float, int]:
    """One slope for all stretches, the stamps' scatter about it, and the longest stretch."""
    starts = np.concatenate([[0], breaks])
    lengths = np.diff([*starts, len(rows)])

    def centred(values: np.ndarray) -> np.ndarray:
        return values - np.repeat(np.add.reduceat(values, starts) / lengths, lengths)

    x, y = centred(rows.astype(float)), centred(stamps)
    step = float(x @ y / (x @ x)) if x.any() else 0.0
    return (
        step,
        float(np.ptp(y - step * x)),
        int((rows[starts + lengths - 1] - rows[starts]).max()) + 1,
    )


def _roundest(value: float, error: float) -> float:
    """The number with the fewest digits that the stamps cannot tell from `value`."""
    candidates = (float(f"{value:.{digits}g}") for digits in range(1, 9))
    return next((it for it in candidates if abs(it - value) <= max(error, 1e-7) * value), value)
