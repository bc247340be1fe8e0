"""When a device's samples were taken, judged from when they arrive. The caller passes the time."""

from collections import deque
from statistics import median

# No sample is taken after it arrives, so the promptest arrivals show the device's clock.
# The estimate leans this much late, and each prompt arrival pulls it back.
_LEAN = 0.01
_SPAN, _SPANS, _FEWEST_SPANS = 0.5, 11, 7  # The rate is measured over spans of this many seconds.
_BEHIND, _BEHIND_FOR = 0.05, 0.3


class SampleClock:
    def __init__(self, rate: float) -> None:
        self._declared = rate
        self.measured: float | None = None  # Samples per second of the host's clock.
        self.newest: float | None = None  # When the newest sample was taken.
        self._count = 0
        self._promptest: deque[tuple[float, int]] = deque(maxlen=_SPANS)
        self._span_ends = -float("inf")
        self._behind: list[tuple[float, float]] = []

    @property
    def period(self) -> float:
        return 1 / (self.measured or self._declared)

    def advance(self, now: float, count: int) -> int:
        """Note `count` more samples, lost ones included. Return how many others went missing."""
        self._count += count
        self._measure(now)
        if self.newest is None:
            self.newest = now
        self.newest = min(now, self.newest + count * self.period * (1 + _LEAN))
        skipped = self._lasting_delay(now, now - self.newest)
        self.newest += skipped
        return round(skipped / self.period)

    def _measure(self, now: float) -> None:
        points = self._promptest
        if now < self._span_ends:
            then, count = points[-1]
            if now - then <= (self._count - count) * self.period:
                points[-1] = (now, self._count)
            return
        if len(points) >= _FEWEST_SPANS:
            # Neighbours may lie a moment apart, so each point is paired with the next but one.
            pairs = zip(points, list(points)[2:], strict=False)
            self.measured = median((b[1] - a[1]) / (b[0] - a[0]) for a, b in pairs)
        points.append((now, self._count))
        self._span_ends = now + _SPAN

    def _lasting_delay(self, now: float, age: float) -> float:
        """A backlog drains. A delay that stays the same means that samples never came."""
        if age < _BEHIND:
            self._behind.clear()
            return 0.0
        self._behind.append((now, age))
        began = self._behind[0][0]
        if now - began < _BEHIND_FOR:
            return 0.0
        middle = (began + now) / 2
        before = min(age for at, age in self._behind if at <= middle)
        self._behind = [(at, age) for at, age in self._behind if at > middle]
        after = min(age for _, age in self._behind)
        if abs(after - before) > 0.1 * (now - middle):
            return 0.0
        self._behind.clear()
        return after
