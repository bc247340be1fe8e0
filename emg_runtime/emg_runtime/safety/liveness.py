"""Which nodes of a rig have reported, are connected, or have gone silent."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

LOST_AFTER = 5.0  # Seconds. A killed node stays matched for 20, so only its reports tell.


class Liveness:
    """Keeps the newest NodeStatus of each expected node."""

    def __init__(self, expected: Sequence[str]) -> None:
        self._expected = list(expected)
        self._statuses: dict[str, Any] = {}
        self._heard: dict[str, float] = {}

    def note(self, status: Any, now: float) -> None:
        self._statuses[status.node], self._heard[status.node] = status, now

    def present(self, now: float) -> list[Any]:
        """Statuses in the rig's order, then those of nodes that nobody waits for."""
        names = dict.fromkeys([*self._expected, *self._statuses])
        return [
            self._statuses[name]
            for name in names
            if name in self._heard and now - self._heard[name] <= LOST_AFTER
        ]

    def missing(self, now: float) -> list[str]:
        present = {status.node for status in self.present(now)}
        return [name for name in self._expected if name not in present]

    def not_ready(self, now: float) -> list[str]:
        """Nodes that are missing, have not found every other end, or lack a latched message."""
        if missing := self.missing(now):
            return missing
        statuses = [self._statuses[name] for name in self._expected]
        publishers = Counter(link.topic for each in statuses for link in each.publishes)
        subscribers = Counter(link.topic for each in statuses for link in each.subscribes)
        sent = {link.topic for each in statuses for link in each.publishes if not link.empty}
        return [
            each.node
            for each in statuses
            if any(link.matched < subscribers[link.topic] for link in each.publishes)
            or any(link.matched < publishers[link.topic] for link in each.subscribes)
            or any(link.empty and link.topic in sent for link in each.subscribes)
        ]
