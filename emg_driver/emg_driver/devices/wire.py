"""Notices a sketch that prints with no pause, so that the wire sets its rate."""

_BITS = 10  # For each byte, with its start and stop bits.
_FULL = (0.96, 1.04)  # A board's real speed is up to 3.5 % off. USB boards may exceed it by far.
_SPAN, _SPANS = 0.75, 2  # Seconds, and how many in a row. A backlog may fill one by chance.


class WireLoad:
    """Reads no clock: the caller says when bytes arrived."""

    def __init__(self, baud: int) -> None:
        self._baud = baud
        self._since: float | None = None
        self._bytes = self._full_spans = 0

    def note(self, now: float, count: int) -> None:
        if self._since is None:
            self._since = now
        elif self._full_spans < _SPANS:
            self._bytes += count
            if now - self._since >= _SPAN:
                load = _BITS * self._bytes / (now - self._since) / self._baud
                self._full_spans = self._full_spans + 1 if _FULL[0] < load < _FULL[1] else 0
                self._since, self._bytes = now, 0

    def advice(self, title: str) -> str:
        """Empty unless the wire has been full."""
        if self._full_spans < _SPANS:
            return ""
        return (
            f"The sketch of {title} prints with no pause, so the wire ({self._baud} bit/s) sets "
            "its rate, which falls as the numbers grow. It needs a fixed rate that the wire can "
            "carry. For 500 Hz, begin loop() with `static unsigned long due = micros(); "
            "while ((long)(micros() - due) < 0) {} due += 2000;` and use Serial.begin(500000). "
            "Or upload firmware/emg_sensor."
        )
