"""The driver's own thread and port, so that a stalled executor still ends in the safe pressure."""

import termios
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import serial

from emg_driver.devices.ports import PORT_ERRORS, open_port
from emg_runtime.errors import UserError
from pam_valve_driver import wire
from pam_valve_driver.driver import ValveDriver

_PERIOD, _RECONNECT_SECONDS = 0.02, 0.3
_BOOT_SECONDS = 5.0  # Opening the port may reset an Uno.
_UNPLUGGED = "the valve board was unplugged"


class ValveLoop:
    """Other threads take `lock` to call the driver."""

    def __init__(
        self,
        path: str,
        driver: ValveDriver,
        on_reports: Callable[[float, list[wire.Report]], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        self._path, self._driver = path, driver
        self._on_reports, self._on_error = on_reports, on_error
        self._reader, self._sent_at = wire.ReportReader(), 0.0
        self.lock, self._ending = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._run, name="valves", daemon=True)
        self._port = self._open()
        self.emulated = self._first_report().emulated

    def start(self) -> None:
        self._thread.start()

    def end(self) -> None:
        self._ending.set()
        self._thread.join()
        with suppress(*PORT_ERRORS):
            if self._port.is_open and (farewell := self._driver.farewell()):
                self._port.write(farewell.frame() * 2)
                self._port.flush()
        self._port.close()

    def _open(self) -> serial.Serial:
        port = open_port(self._path, wire.BAUD, "the valve board", _PERIOD)
        # If DTR stays up on closing, the next run does not reset the board and vent the muscles.
        with suppress(termios.error):
            mode = termios.tcgetattr(port.fileno())
            mode[2] &= ~termios.HUPCL
            termios.tcsetattr(port.fileno(), termios.TCSANOW, mode)
        return port

    def _first_report(self) -> wire.Report:
        deadline = time.monotonic() + _BOOT_SECONDS
        with suppress(*PORT_ERRORS):
            while time.monotonic() < deadline:
                if reports := self._read():
                    return reports[-1]
        self._port.close()
        raise UserError(
            f"No valve board answers on {self._path}. Check the port, and upload "
            "firmware/pam_valves/pam_valves.ino to the Arduino."
        )

    def _read(self) -> list[wire.Report]:
        data = self._port.read(1)
        return self._reader.read(data + self._port.read(self._port.in_waiting))

    def _run(self) -> None:
        try:
            while not self._ending.is_set():
                try:
                    self._cycle() if self._port.is_open else self._reconnect()
                except PORT_ERRORS:
                    self._port.close()
                    with self.lock:
                        self._driver.fault = self._driver.fault or _UNPLUGGED
        except Exception as error:  # The board then times out by itself.
            self._on_error(error)

    def _cycle(self) -> None:
        reports, command = self._read(), None
        with self.lock:
            now = time.monotonic()
            for report in reports:
                self._driver.hear(now, report)
            if now - self._sent_at >= _PERIOD:
                self._sent_at, command = now, self._driver.step(now)
        if command:
            self._port.write(command.frame())
        if reports:
            self._on_reports(now, reports)

    def _reconnect(self) -> None:
        self._ending.wait(_RECONNECT_SECONDS)
        with suppress(UserError):
            self._port = self._open()
