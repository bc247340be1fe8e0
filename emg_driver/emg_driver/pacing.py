"""Keeps a file or simulated source on time, and never far ahead of the rig."""

import threading
import time
from collections.abc import Callable, Sequence

# In sample time. Longer than any decoder's hop, and far shorter than the queues.
_LEAD_SECONDS = 1.0
_CATCH_UP_SECONDS = 0.5


class Pacer:
    """The source's thread waits here; the executor's thread brings the news."""

    def __init__(self, speed: float) -> None:
        self._speed = speed
        self._news = threading.Condition()
        self._ready = self.ended = False
        self._pacers: Sequence[str] = ()
        self._done: dict[str, int] = {}
        self._leads: dict[str, float] = {}
        self._strides: dict[str, int] = {}  # The smallest step of each node: a hop or more.
        self._allowed = 0
        self._zero: float | None = None

    def on_rig(self, ready: bool, pacers: Sequence[str]) -> None:
        with self._news:
            self._ready, self._pacers = self._ready or ready, pacers
            self._news.notify()

    def on_progress(self, node: str, samples: int, lead: float = 0.0) -> None:
        """A node that closes a loop with the source asks for a shorter `lead`, in seconds."""
        with self._news:
            if (stride := samples - self._done.get(node, 0)) > 0:
                self._strides[node] = min(stride, self._strides.get(node, stride))
            self._done[node], self._leads[node] = samples, lead
            self._news.notify()

    def end(self) -> None:
        with self._news:
            self.ended = True
            self._news.notify()

    def wait(self, seconds: float | None) -> None:
        self._wait(lambda: False, seconds)

    def wait_until_ready(self) -> None:
        self._wait(lambda: self._ready)

    def wait_until_done(self, samples: float, timeout: float | None = None) -> None:
        self._wait(lambda: all(self._done.get(it, 0) >= samples for it in self._pacers), timeout)

    def wait_to_send(self, samples: int, rate: float) -> None:
        """Return when the first `samples` samples are due, and the rig can take them."""
        block, self._allowed = samples - self._allowed, samples

        def keeps_up(node: str) -> bool:
            lead = (self._leads.get(node) or _LEAD_SECONDS) * rate
            # With less than a block and a hop, the node could never report again.
            least = block + self._strides.get(node, 0)
            return self._done.get(node, 0) >= samples - max(lead, least, 10)

        self._wait(lambda: all(map(keeps_up, self._pacers)))
        if self._speed:
            elapsed, now = samples / rate / self._speed, time.monotonic()
            # A running deadline does not drift. After a stall it moves, so there is no burst.
            if self._zero is None or now - self._zero - elapsed > _CATCH_UP_SECONDS:
                self._zero = now - elapsed
            self.wait(self._zero + elapsed - now)

    def _wait(self, condition: Callable[[], bool], timeout: float | None = None) -> None:
        with self._news:
            self._news.wait_for(lambda: self.ended or condition(), timeout)
