"""An emulated Trigno Control Utility, on loopback."""

import re
import socket
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from emg_driver.devices.base import EMULATOR
from emg_driver.devices.trigno import COLUMNS, END
from emg_driver.emulators.performer import Performer, SignalSettings
from emg_driver.emulators.streaming import FAULTS, StreamingEmulator
from emg_runtime.errors import UserError
from emg_runtime.parameters import convert
from emg_runtime.settings import make_settings

_HOST = "127.0.0.1"
_GREETING = f"Delsys Trigno System Digital Protocol Version 3.6.0 ({EMULATOR})".encode() + END
_FRAME_SECONDS = 0.0135


@dataclass
class _Port:
    """A listening socket and its one client."""

    number: int
    listener: socket.socket | None = None
    client: socket.socket | None = None

    def listen(self) -> None:
        try:
            self.listener = self.listener or socket.create_server((_HOST, self.number))
        except OSError as error:
            raise UserError(
                f"Cannot listen on port {self.number}: {error.strerror}. Give another with --port."
            ) from error
        self.listener.setblocking(False)
        self.number = self.listener.getsockname()[1]

    def accept(self) -> bool:
        with suppress(OSError):
            if self.listener:
                client = self.listener.accept()[0]
                self.hang_up()
                self.client = client
                client.setblocking(False)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                return True
        return False

    def send(self, data: bytes) -> int:
        with suppress(OSError):
            return self.client.send(data) if self.client else 0
        return 0

    def hang_up(self) -> None:
        if self.client:
            self.client.close()
        self.client = None

    def close(self) -> None:
        self.hang_up()
        if self.listener:
            self.listener.close()
        self.listener = None


class TrignoEmulator(StreamingEmulator):
    faults = tuple(name for name in FAULTS if name not in ("garbage", "damage"))  # It is TCP.

    def __init__(self, port: int = 0, **settings: object) -> None:
        """The EMG port is 3 above the command port. With 0, both are any that are free."""
        super().__init__(
            Performer(make_settings(SignalSettings, "trigno", settings), 2000, 8, None)
        )
        if self.performer.stream.channels > COLUMNS:
            raise UserError(f"A Trigno has {COLUMNS} channels. Choose some with --channels.")
        self._commands, self._data = _Port(port), _Port(port and port + 3)
        self._heard, self.started = b"", False
        self.switched_off: set[int] = set()  # Paired sensors, from 1.

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        return {**super().commands, "switch": self.switch}

    def switch(self, sensor: str) -> None:
        """Switch a sensor off, or on again. It stays paired."""
        self.switched_off ^= {convert("The sensor", sensor, 1, (1, self.performer.stream.channels))}

    def _attach(self) -> None:
        self._commands.listen()
        self._data.listen()
        self.source = f"trigno:{_HOST},port={self._commands.number},data={self._data.number}"
        self.usage = f"--source {self.source}"

    def _detach(self) -> None:
        self._commands.close()
        self._data.close()
        self.started = False

    def _serve(self) -> bool:
        if self._commands.accept():
            self._heard, self.started = b"", False
            self._commands.send(_GREETING)
        self._data.accept()
        with suppress(OSError):
            self._heard += self._commands.client.recv(4096) if self._commands.client else b""
        *commands, rest = self._heard.split(END)
        self._heard = rest[-4096:]
        for command in commands:
            self._commands.send(self._answer(command.decode("ascii", "replace")).encode() + END)
        return self.started

    def _answer(self, command: str) -> str:
        stream = self.performer.stream
        if command in ("START", "STOP"):
            self.started = command == "START"
            return "OK"
        if about := re.fullmatch(
            r"SENSOR (\d\d?) (PAIRED|ACTIVE|STARTINDEX|EMGCHANNELCOUNT)\?", command
        ):
            if not 1 <= int(about[1]) <= stream.channels:
                return "NO" if about[2] == "PAIRED" else "CANNOT COMPLETE"
            if about[2] == "ACTIVE":
                return "NO" if int(about[1]) in self.switched_off else "YES"
            return {"PAIRED": "YES", "STARTINDEX": about[1], "EMGCHANNELCOUNT": "1"}[about[2]]
        return {
            "ENDIAN LITTLE": "OK",
            "QUIT": "BYE",
            "BACKWARDS COMPATIBILITY?": "YES" if stream.rate == 2000 else "NO",
            "UPSAMPLING?": "UPSAMPLING ON",
            "FRAME INTERVAL?": str(_FRAME_SECONDS),
            "MAX SAMPLES EMG?": f"{stream.rate * _FRAME_SECONDS:g}",
        }.get(command, "INVALID COMMAND")

    def _encode(self, samples: np.ndarray) -> list[bytes]:
        samples = samples * [at + 1 not in self.switched_off for at in range(samples.shape[1])]
        return [np.pad(samples, [(0, 0), (0, COLUMNS - samples.shape[1])]).astype("<f4").tobytes()]

    def _send(self, data: bytes) -> int:
        return self._data.send(data)


def emulate(port: str, settings: Mapping[str, str]) -> TrignoEmulator:
    """`port` is a path unless the user has given a number."""
    number = 0 if "/" in port else convert("--port", port, 0, (0, 65532))
    return TrignoEmulator(number, **settings)
