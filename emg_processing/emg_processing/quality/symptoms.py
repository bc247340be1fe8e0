"""What a failing electrode does to a span of raw samples, with no unit or ADC range known.

A symptom's severity is 1 at the threshold of an alarm. Spans are (samples, channels).
"""

import math
from operator import truediv
from statistics import median
from typing import NamedTuple

import numpy as np

from emg_processing.dsp.filters import MAINS
from emg_processing.quality.outlier_channel import OutlierChannel

OK, FLAT, SATURATED = "ok", "flat", "saturated"
HUM, LIFTED, ARTEFACT = "mains", "lifted", "artefact"
NOTED = 0.3  # Milder symptoms are not returned.
# In a band or an array, neighbours hear the same muscles. Fewer channels may be on a muscle each.
ARRAY_CHANNELS = 6

_ONE_RAIL, _BOTH_RAILS = 0.5, 0.7  # Shares of the samples.
_FEWEST_STEPS = 8  # A quiet channel that dithers between two counts is not clipping.
_FEWEST_SCREENED = 16  # Spans. Fewer are quicker to check one by one.
_JOLT = 15.0  # Times the range of the next widest channel.
_SUDDEN = 2.5  # One channel's range changes this much more than any other's, from span to span.
# All below are ratios of powers. The floor is the median channel at its quietest.
_STRONG = 400.0  # Over the floor: as large as a contraction.
_HUM_ALONE, _HUM_IF_STRONG, _SWAY_IF_STRONG = 200.0, 4.0, 10.0  # Over the channel's own EMG.
_LOUD, _QUIET = 40.0, 25.0  # Over, or under, every other channel.
# A correlation with some other channel shows contact with the skin. Both are in units of chance.
_COUPLED, _ANY_COUPLED = 2.6, 1.15  # For a channel's largest, and the mean square of all.
_MOST_FREEDOM = 200  # Faster sampling adds no independent samples.
_FLOOR_RISE = 1.005
_SWAY_DEGREE, _HUM_DEGREE = 10, 2  # Over half a second: up to 6 Hz, and 1 Hz around the mains.
_FAINT = 1e-12  # Of the raw power. Less than this is rounding.

Extremes = list[list[float]]  # For each channel: lowest, low, high and highest.


class Symptom(NamedTuple):
    channel: int
    state: str
    severity: float


class RangeCheck:
    """The quick check, of extremes alone: flat, saturated, or a sudden change of one channel."""

    def __init__(self, length: int, patterns: OutlierChannel | None) -> None:
        self._length, self._patterns = length, patterns
        self.clear()
        part = max(1, round(length * _BOTH_RAILS / 2) - 1)
        self._ranks = np.array([0, part, length - 1 - part, length - 1])

    def clear(self) -> None:
        self._earlier: list[list[float]] = [[], []]  # The ranges of the last two spans.

    def sort(self, signal: np.ndarray, ends: range) -> tuple[np.ndarray, np.ndarray]:
        """Of each span that ends at one of these rows: its channels sorted, and their extremes."""
        signal = np.ascontiguousarray(signal)
        channels, size = signal.shape[1], signal.itemsize
        shape, row = (len(ends), channels, self._length), channels * size
        start, strides = (ends[0] - self._length) * row, (ends.step * row, size, row)
        ordered = np.ndarray(shape, signal.dtype, signal, start, strides).copy()
        ordered.sort()
        return ordered, ordered.take(self._ranks, axis=2)

    def calm_ranges(self, extremes: np.ndarray) -> list[list[float] | None]:
        """For each span that can have no symptom, what `pass_over` needs in place of a check."""
        count, channels = extremes.shape[:2]
        if count < _FEWEST_SCREENED or channels < ARRAY_CHANNELS:
            return [None] * count
        lowest, low, high, highest = extremes.astype(float).transpose(2, 0, 1)
        ranges = highest - lowest
        odd = ((lowest == low) | (high == highest)).any(axis=1)
        with np.errstate(all="ignore"):
            second, widest = np.sort(ranges)[:, -2:].T
            changes = np.sort(ranges[2:] / ranges[:-2])
            # Such a span may be left out of the history, so the next two look further back.
            odd[2:] |= odd[1:-1] | odd[:-2]
            odd |= widest >= 0.99 * _JOLT * NOTED**0.5 * second
            odd[2:] |= changes[:, 0] * _SUDDEN < np.minimum(changes[:, 1], 1)
            odd[2:] |= changes[:, -1] > _SUDDEN * np.maximum(changes[:, -2], 1)
        odd[:2] = True
        return [None if it else row for it, row in zip(odd.tolist(), ranges.tolist(), strict=True)]

    def pass_over(self, ranges: list[float]) -> None:
        self._earlier = [self._earlier[1], ranges]

    def __call__(self, ordered: np.ndarray, extremes: Extremes, floor: float) -> list[Symptom]:
        """The severity of flat and saturated is 1; their duration is the caller's to count."""
        found = []
        for channel, (lowest, low, high, highest) in enumerate(extremes):
            if lowest == highest:
                at_rail = lowest and abs(lowest) >= 0.99 * np.abs(ordered).max()
                found.append(Symptom(channel, SATURATED if at_rail else FLAT, 1.0))
            elif (lowest == low or high == highest) and _clips(ordered, channel, floor):
                found.append(Symptom(channel, SATURATED, 1.0))
        if found or len(extremes) < ARRAY_CHANNELS:
            return found
        ranges = [row[3] - row[0] for row in extremes]
        *_, second, widest = sorted(ranges)
        if (severity := (widest / (_JOLT * second)) ** 2) >= NOTED:
            found.append(Symptom(ranges.index(widest), ARTEFACT, severity))
        before, self._earlier = self._earlier[0], [self._earlier[1], ranges]
        if before and self._patterns:
            changes = sorted(map(truediv, ranges, before))
            fell = changes[0] * _SUDDEN < min(changes[1], 1)
            if fell or changes[-1] > _SUDDEN * max(changes[-2], 1):
                channel, severity = self._patterns.misfit(ordered.var(axis=1, dtype=float))
                if severity and ranges[channel] / before[channel] == changes[0 if fell else -1]:
                    # Levels over so short a span scatter more than those of the calibration.
                    found.append(Symptom(channel, LIFTED if fell else ARTEFACT, severity / 2))
        return found


def _clips(ordered: np.ndarray, channel: int, floor: float) -> bool:
    values = ordered[channel].tolist()
    lowest, highest = values[0], values[-1]
    shares = values.count(lowest) / len(values), values.count(highest) / len(values)
    if max(shares) < _ONE_RAIL and sum(shares) < _BOTH_RAILS:
        return False
    if (highest - lowest) ** 2 > _STRONG * floor > 0:
        return True
    steps = sorted(set(values))
    if len(steps) > 2:
        return highest - lowest >= _FEWEST_STEPS * min(map(float.__sub__, steps[1:], steps))
    on_rails = (ordered == ordered[:, :1]) | (ordered == ordered[:, -1:])
    return (highest - lowest >= 100 and not floor) or (len(ordered) >= 4 and bool(on_rails.all()))


class PowerCheck:
    """The slow check. It splits each channel's power into sway, hum and the rest, which is EMG."""

    def __init__(self, length: int, rate: float, patterns: OutlierChannel | None) -> None:
        self._patterns = patterns
        place, time = np.linspace(-1, 1, length), np.arange(length) / rate
        shapes = np.polynomial.legendre.legvander(place, _SWAY_DEGREE).T
        waves = [wave(2 * np.pi * hertz * time) for hertz in MAINS for wave in (np.sin, np.cos)]
        hums = [wave * shape for wave in waves for shape in shapes[: _HUM_DEGREE + 1]]
        self._basis = np.linalg.qr(np.array([*shapes, *hums]).T)[0].copy()
        # Offset and steady drift, the first two shapes, do no harm.
        self._parts = np.zeros((2, self._basis.shape[1]))
        self._parts[0, 2 : len(shapes)] = self._parts[1, len(shapes) :] = 1 / length
        self._freedom = length - self._basis.shape[1]
        self._chance = min(self._freedom, _MOST_FREEDOM) ** -0.5
        self._togetherness = math.inf
        self.floor = 0.0
        self.powers: list[float] = []  # These three describe the latest span.
        self.hums: list[float] = []
        self._products = np.empty((0, 0))

    def __call__(self, span: np.ndarray, skipped: set[int]) -> list[Symptom]:
        """`skipped` are channels known to be bad, which are no yardstick for the others."""
        signal = span.astype(float)
        weights = self._basis.T.dot(signal)
        products = signal.T.dot(signal)
        rounding = _FAINT * products.diagonal() + 1e-300
        self._products = products = products - weights.T.dot(weights)
        sways, self.hums = self._parts.dot(weights * weights).tolist()
        self.powers = powers = (np.maximum(products.diagonal(), rounding) / self._freedom).tolist()
        judged = [channel for channel in range(len(powers)) if channel not in skipped]
        if not judged:
            return []
        typical = median([powers[channel] for channel in judged])
        self.floor = min(self.floor * _FLOOR_RISE, typical) if self.floor else typical
        strong, found = _STRONG * self.floor, []
        for channel in judged:
            power, hum, sway = powers[channel], self.hums[channel], sways[channel]
            if hum > power:
                severity = max(
                    hum / (_HUM_ALONE * power), min(hum / (_HUM_IF_STRONG * power), hum / strong)
                )
                found.append(Symptom(channel, HUM, severity))
            if sway > power:
                severity = min(sway / (_SWAY_IF_STRONG * power), sway / strong)
                found.append(Symptom(channel, ARTEFACT, severity))
        if len(judged) >= ARRAY_CHANNELS:
            found += self._out_of_line(sorted(judged, key=powers.__getitem__), strong)
            if self._patterns and not skipped:
                channel, severity = self._patterns.misfit(powers)
                if severity and self.stands_alone(channel):
                    found.append(Symptom(channel, LIFTED, severity))
        return [symptom for symptom in found if symptom.severity >= NOTED]

    def coupling(self, channel: int) -> float:
        """The channel's largest correlation with another, in the latest span."""
        row, powers = self._products[channel].tolist(), self.powers
        row[channel] = 0.0
        shared = max([product * product / power for product, power in zip(row, powers)])  # noqa: B905
        return (shared / powers[channel]) ** 0.5 / self._freedom

    def stands_alone(self, channel: int) -> bool:
        return self.coupling(channel) < _COUPLED * self._chance

    def _out_of_line(self, rising: list[int], strong: float) -> list[Symptom]:
        """Channels that are far louder or quieter than the rest, and share nothing with them."""
        powers = [self.powers[channel] for channel in rising]
        before, self._togetherness = self._togetherness, math.inf
        if powers[0] > strong and powers[-1] < _LOUD * powers[0]:  # The whole band may be off.
            scales = np.sqrt(powers) * (self._freedom * self._chance) ** 0.5
            correlations = self._products[np.ix_(rising, rising)] / np.outer(scales, scales)
            self._togetherness = np.square(correlations[np.triu_indices(len(rising), 1)]).mean()
            if self._togetherness + before < 2 * _ANY_COUPLED:
                return [Symptom(it, LIFTED, self.powers[it] / strong) for it in rising]
        found = []
        for count in (1, 2):
            for channels, severity in (
                (rising[-count:], powers[-count] / powers[-count - 1] / _LOUD),
                (rising[:count], powers[count] / powers[count - 1] / _QUIET),
            ):
                if severity >= NOTED and all(map(self.stands_alone, channels)):
                    found += [Symptom(channel, LIFTED, severity) for channel in channels]
        return found
