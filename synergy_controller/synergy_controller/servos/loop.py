"""The driver's own thread, so that a busy executor can neither stall nor mislead the servos."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from emg_runtime.errors import UserError
from synergy_controller.servos.bus import Bus, BusLost
from synergy_controller.servos.driver import ServoDriver, Target

_READING_SHARE = 0.6  # Of a cycle. The rest is for the last read to finish.
_RECONNECT_SECONDS = 0.2


class BusLoop:
    """A target holds only until its deadline, so the hand freezes whatever else has died."""

    def __init__(
        self, driver: ServoDriver, rate: float, on_error: Callable[[Exception], None]
    ) -> None:
        self.driver, self._period, self._on_error = driver, 1 / rate, on_error
        self.cycles = 0
        self._order: tuple[Target | None, float] = (None, 0.0)
        self._lost = ""
        self._on_bus = threading.Lock()
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, name="servo bus", daemon=True)

    @property
    def doubt(self) -> str:
        return self._lost or self.driver.doubt

    def start(self) -> None:
        self._thread.start()

    def follow(self, target: Target, until: float) -> None:
        self._order = (target, until)

    def freeze(self) -> None:
        self._order = (None, 0.0)

    def engage(self) -> str:
        with self._on_bus:
            self.freeze()
            try:
                return self._lost or self.driver.engage()
            except BusLost as error:
                return self._lose(error)

    def end(self) -> None:
        self._ending.set()
        self._thread.join()
        with suppress(BusLost):
            if not self._lost:
                self.driver.leave()
        self.driver.bus.close()

    def _run(self) -> None:
        due = time.monotonic()
        try:
            while not self._ending.wait(max(due - time.monotonic(), 0.0005)):
                due = max(due, time.monotonic() - self._period) + self._period
                with self._on_bus:
                    if not self._lost:
                        self._cycle(due)
                    else:
                        self._reconnect()
                        due += _RECONNECT_SECONDS
        except Exception as error:
            self._on_error(error)

    def _cycle(self, next_due: float) -> None:
        (target, until), now = self._order, time.monotonic()
        last_read = next_due - (1 - _READING_SHARE) * self._period
        try:
            self.driver.step(now, target if now < until else None)
            self.driver.poll(lambda: time.monotonic() < last_read)
            self.cycles += 1
        except BusLost as error:
            self._lose(error)

    def _lose(self, error: BusLost) -> str:
        self.driver.bus.close()
        self._lost = str(error)
        return self._lost

    def _reconnect(self) -> None:
        old = self.driver.bus
        with suppress(UserError):
            self.driver.reconnect(Bus(old.port, old.baud, old.protocol))
            self._lost = ""
