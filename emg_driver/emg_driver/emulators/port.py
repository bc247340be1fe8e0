"""The device's end of an emulated serial cable."""

import os
import select
import termios
import threading
import time
import tty
from contextlib import suppress
from pathlib import Path
from typing import Self

from emg_driver.devices.ports import EMULATOR_MARK
from emg_runtime.errors import UserError

_SPEEDS = {
    getattr(termios, name): int(name[1:])
    for name in dir(termios)
    if name[0] == "B" and name[1:].isdecimal()
}


class EmulatedPort:
    """A pty behind a link, so that its path outlives unplugging. Any thread may call it."""

    mark = EMULATOR_MARK

    def __init__(self, path: str | Path) -> None:
        self.path = str(Path(path).expanduser().absolute())
        self._master: int | None = None
        self._lock = threading.RLock()

    def __enter__(self) -> Self:
        self.plug()
        return self

    def __exit__(self, *_: object) -> None:
        self.unplug()

    def plug(self) -> None:
        with self._lock:
            if self._master is not None:
                return
            link = Path(self.path)
            if link.is_symlink() and not link.exists() and "/pts/" in os.readlink(link):
                link.unlink()  # Left by an emulator that was killed.
            master, slave = os.openpty()
            tty.setraw(slave)
            termios.tcsetwinsize(slave, self.mark)
            name = os.ttyname(slave)
            os.close(slave)
            try:
                link.symlink_to(name)
            except OSError as error:
                os.close(master)
                raise UserError(
                    f"Cannot create the port {link}: {error.strerror}. "
                    "Choose another path with --port, or remove this one."
                ) from error
            os.set_blocking(master, False)
            self._master = master

    def unplug(self) -> None:
        """The path vanishes, and the host's reads and writes fail, as with a USB cable."""
        with self._lock:
            if self._master is not None:
                Path(self.path).unlink(missing_ok=True)
                os.close(self._master)
                self._master = None

    @property
    def opened(self) -> bool:
        """Whether a host has the port open."""
        with self._lock:
            if self._master is None:
                return False
            poll = select.poll()
            poll.register(self._master, select.POLLHUP)
            return not poll.poll(0)

    @property
    def baud(self) -> int:
        """The speed that the host has set, or 0 if it is none of the standard ones."""
        with self._lock:
            return 0 if self._master is None else _SPEEDS.get(termios.tcgetattr(self._master)[5], 0)

    def read(self, timeout: float = 0.0) -> bytes:
        """What the host has sent, as soon as there is any."""
        if (master := self._master) is not None:
            with suppress(OSError, ValueError):
                select.select([master], [], [], timeout)
                with self._lock:
                    return os.read(master, 65536) if master == self._master else b""
        if not self.opened:  # With no host, select returns at once.
            time.sleep(min(timeout, 0.005))
        return b""

    def write(self, data: bytes) -> int:
        """Never waits. As on a wire, what the host has no room for is lost."""
        with self._lock, suppress(OSError):
            if self._master is not None and self.opened:
                return os.write(self._master, data)
        return 0
