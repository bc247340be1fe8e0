"""Doubt means hold: when a robot may move. The caller passes in the time."""

STALE_AFTER = 0.15  # Seconds past the input's own period.
LATCH_AFTER = 1.0  # A shorter doubt passes by itself.
_LONGEST_PERIOD = 5.0  # An input cannot switch the watchdog off by claiming more.
STALE = "the signal is stale"
STOPPED = "stopped"
WAITING = "there is no signal yet"
NOT_ENABLED = "not enabled yet"
RELAX = "relax your arm to go on"
ASLEEP = "asleep"
# The engagement machine's own reasons. They hold the robot, but are no fault of the signal.
_PAUSES = (STOPPED, RELAX, ASLEEP)


class Guard:
    """Watches one input. `hold` is why the robot must not move, or empty if it may."""

    def __init__(self, enabled: bool, latches: bool = True, patient: bool = False) -> None:
        """`latches`: a lasting doubt needs `enable`. `patient`: not so for silence, since the
        source waits for the rig's slowest node."""
        self.stops = self.faults = 0  # How often it has latched, and how often by itself.
        self._latch = self._pause = ""
        self._latches, self._patient = latches, patient
        self._doubt = WAITING
        self._doubted_for = 0.0
        self._checked_until: float | None = None  # None until the first input.
        self._has_run = False
        if not enabled:
            self.stop(NOT_ENABLED)

    @property
    def hold(self) -> str:
        return self._latch or self._doubt or self._pause

    @property
    def doubt(self) -> str:
        return self._doubt

    @property
    def latched(self) -> bool:
        return bool(self._latch)

    @property
    def deadline(self) -> float:
        """When the newest input goes stale."""
        return self._checked_until or 0.0

    def feed(self, now: float, period: float, doubt: str = "", covers: float = 0.0) -> None:
        """Note an input that stands for `covers` seconds, with the next due in `period`."""
        self.check(now)
        self._checked_until = (
            now + (min(period, _LONGEST_PERIOD) if period >= 0 else 0.0) + STALE_AFTER
        )
        self._pause = doubt if doubt in _PAUSES else ""
        if doubt and not self._pause:
            self._add_doubt(doubt, covers)
        else:
            self._doubt, self._doubted_for, self._has_run = "", 0.0, True

    def check(self, now: float) -> None:
        if self._checked_until is not None and now > self._checked_until:
            self._add_doubt(STALE, 0.0 if self._patient else now - self._checked_until)
            self._checked_until = now

    def stop(self, reason: str) -> None:
        if not self._latch:
            self._latch, self.stops = reason, self.stops + 1
            self.faults += reason != STOPPED

    def enable(self, now: float) -> str:
        """End a latched hold, or return the doubt that forbids it."""
        if not self.refusal(now):
            self.release(now)
        return self._doubt

    def refusal(self, now: float) -> str:
        self.check(now)
        return self._doubt

    def release(self, now: float) -> None:
        """End the hold of a driver that found no refusal, and then took until `now` to start."""
        self._latch = ""
        if self._checked_until is not None:
            self._checked_until = max(self._checked_until, now)

    def _add_doubt(self, reason: str, seconds: float) -> None:
        self._doubt = reason
        self._doubted_for += seconds
        if self._latches and self._has_run and not self._doubted_for < LATCH_AFTER:
            self.stop(reason)
