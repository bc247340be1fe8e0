"""Puts counted packets in order: repeats are dropped, and losses are counted."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from emg_driver.devices.intake import Piece

Packet = tuple[int, bytes]  # Its counter, and its samples as they were sent.


class Sequencer:
    """A packet out of turn waits for the next, which shows whether its counter was right."""

    def __init__(self, modulus: int, dtype: str, channels: int, rows: int = 1) -> None:
        self._modulus, self._dtype, self._channels, self._rows = modulus, dtype, channels, rows
        self._expected: int | None = None
        self._waiting: Packet | None = None
        self._recent: deque[Packet] = deque(maxlen=min(64, modulus // 2))
        self._runs: list[tuple[int, list[bytes]]] = []

    def order(self, packets: Iterable[Packet]) -> list[Piece]:
        for packet in packets:
            self._add(packet)
        runs, self._runs = self._runs, []
        return [
            Piece(np.frombuffer(b"".join(run), self._dtype).reshape(-1, self._channels), lost)
            for lost, run in runs
        ]

    def _add(self, packet: Packet) -> None:
        waiting = self._waiting
        if self._ahead(packet) == 0:
            self._accept(packet)
            self._waiting = None
            if waiting and self._ahead(waiting) == 0:  # The two had changed places.
                self._accept(waiting)
        elif packet != waiting and packet not in self._recent:
            self._waiting = packet
            if waiting and 0 < self._ahead(packet) - self._ahead(waiting) <= self._modulus // 4:
                self._accept(waiting)
                self._waiting = None
                self._add(packet)

    def _ahead(self, packet: Packet) -> int:
        return 0 if self._expected is None else (packet[0] - self._expected) % self._modulus

    def _accept(self, packet: Packet) -> None:
        lost = self._ahead(packet) * self._rows
        if lost or not self._runs:
            self._runs.append((lost, []))
        self._runs[-1][1].append(packet[1])
        self._recent.append(packet)
        self._expected = packet[0] + 1
