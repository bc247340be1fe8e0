"""When a device's samples were taken, judged from when they arrive. The caller passes the time."""

from collections import deque
from statistics import median
from typing import NamedTuple

# No sample is taken after it arrives, so the promptest arrivals show the device's clock.
# The estimate leans this much late, and each prompt arrival pulls it back.
_LEAN = 0.01
_SPAN, _SPANS, _FEWEST_RATES = 0.5, 11, 5  # The rate is measured over spans of this many seconds.
_BEHIND, _BEHIND_FOR, _FEWEST_BEHIND = 0.05, 0.3, 6  # Seconds, seconds and arrivals.
_FASTEST = 1.02  # Times the declared rate. Believing in more would make a backlog look fresh.


class _Point(NamedTuple):
    at: float
    samples: int
    behind: bool


class SampleClock:
    def __init__(self, rate: float) -> None:
        self._declared = rate
        self.measured: float | None = None  # Samples per second of the host's clock.
        self.newest: float | None = None  # When the newest sample was taken.
        self._count = 0
        self._promptest: deque[_Point] = deque(maxlen=_SPANS)
        self._span_ends = -float("inf")
        self._behind: list[tuple[float, float]] = []

    @property
    def period(self) -> float:
        return 1 / min(self.measured or self._declared, self._declared * _FASTEST)

    def advance(self, now: float, count: int) -> int:
        """Note `count` more samples, lost ones included. Return how many others went missing."""
        self._count += count
        if self.newest is None:
            self.newest = now
        lean = 0.0 if self._behind else _LEAN  # Over a long backlog it would add up.
        self.newest = min(now, self.newest + count * self.period * (1 + lean))
        self._measure(_Point(now, self._count, now - self.newest >= _BEHIND))
        skipped = self._lasting_delay(now, now - self.newest)
        self.newest += skipped
        if skipped > 2 * _BEHIND:  # A slow clock falls behind in smaller steps. This was a pause.
            self._promptest.clear()
            self._span_ends = now
        return round(skipped / self.period)

    def _measure(self, point: _Point) -> None:
        points = self._promptest
        if point.at < self._span_ends:
            if point.at - points[-1].at <= (point.samples - points[-1].samples) * self.period:
                points[-1] = point
            return
        rates = []
        # Neighbours may lie a moment apart, so each point is paired with the next but one.
        for first, second in zip(points, list(points)[2:], strict=False):
            rate = (second.samples - first.samples) / (second.at - first.at)
            if not (first.behind and rate > self._declared * _FASTEST):  # That is a backlog.
                rates.append(rate)
        if len(rates) >= _FEWEST_RATES:
            self.measured = median(rates)
        points.append(point)
        self._span_ends = point.at + _SPAN

    def _lasting_delay(self, now: float, age: float) -> float:
        """A backlog drains. A delay that stays the same means that samples never came."""
        if age < _BEHIND:
            self._behind.clear()
            return 0.0
        self._behind.append((now, age))
        began = self._behind[0][0]
        if now - began < _BEHIND_FOR or len(self._behind) < _FEWEST_BEHIND:
            return 0.0
        middle = (began + now) / 2
        before = min(age for at, age in self._behind if at <= middle)
        self._behind = [(at, age) for at, age in self._behind if at > middle]
        after = min(age for _, age in self._behind)
        if abs(after - before) > 0.1 * (now - middle):
            return 0.0
        self._behind.clear()
        return after
