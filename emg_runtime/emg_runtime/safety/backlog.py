"""Notices that a node falls behind its signal. Its results keep coming, but they are old."""

import math

from emg_runtime.safety.guard import LATCH_AFTER, STALE_AFTER


class Backlog:
    """That of one stall drains by itself, so only a `lasting` one is a fault."""

    def __init__(self) -> None:
        self.lasting = False
        self._since = math.inf

    def note(self, queued_at: float, now: float) -> None:
        """Something that was queued behind the node's messages has had its turn."""
        waited = now - queued_at
        self._since = min(self._since, now) if waited > STALE_AFTER else math.inf
        self.lasting = now - self._since >= LATCH_AFTER
