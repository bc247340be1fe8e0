"""The `trigno:HOST` source: Delsys sensors, through the Trigno Control Utility's TCP ports."""

import select
import socket
from contextlib import ExitStack
from dataclasses import dataclass

import numpy as np

from emg_driver.devices.base import EMULATOR, WAIT, Device, Offer
from emg_driver.devices.intake import Piece
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address
from emg_runtime.errors import UserError
from emg_runtime.samples import MAX_RATE
from emg_runtime.settings import setting

COLUMNS, END = 16, b"\r\n\r\n"
_ROW_BYTES = 4 * COLUMNS
_LONGEST_REPLY, _LARGEST_READ = 4096, 1 << 22


@dataclass(frozen=True)
class TrignoSettings:
    port: int = setting(50040, "The command port.", (1, 65535))
    data: int = setting(50043, "The EMG port; 50041 for the first generation.", (1, 65535))
    wait: float = setting(5.0, "Seconds allowed for an answer.", (0.1, 600))


class Trigno(Device):
    layout = "loose"

    def __init__(self, address: str, options: ReadOptions) -> None:
        self._host, self._settings = parse_address("trigno", address, TrignoSettings)
        if not self._host:
            raise UserError(
                "The source `trigno` needs the machine that runs the Trigno Control Utility: "
                "--source trigno:HOST"
            )
        super().__init__(f"the Trigno at {self._host}", options)
        self._held = ExitStack()

    def connect(self) -> Offer:
        self._commands, self._replies, self._pending = self._dial(self._settings.port), b"", b""
        self.note_origin(EMULATOR in self._reply("a connection"))
        self._ask("ENDIAN LITTLE")
        # --channels counts the port's columns, as it does in Delsys's own tools.
        self._columns = ([] if self.options.channels else self._paired()) or list(range(COLUMNS))
        rate = self._rate()
        self._data = self._dial(self._settings.data)
        if (reply := self._ask("START")) != "OK":
            raise UserError(
                f"The Trigno Control Utility answered {reply!r} to START. Close other programs "
                "that use it, and stop a collection that is running."
            )
        self._held.callback(self._commands.sendall, b"STOP" + END + b"QUIT" + END)
        return Offer([f"ch{column + 1}" for column in self._columns], rate, "V")

    def receive(self) -> list[Piece]:
        data, wait = bytearray(self._pending), WAIT
        while len(data) < _LARGEST_READ and select.select([self._data], [], [], wait)[0]:
            if not (more := self._data.recv(1 << 16)):
                if len(data) >= _ROW_BYTES:
                    break
                raise UserError("it closed the connection")
            data, wait = data + more, 0
        whole = len(data) - len(data) % _ROW_BYTES
        self._pending = bytes(data[whole:])
        return [Piece(np.frombuffer(data[:whole], "<f4").reshape(-1, COLUMNS)[:, self._columns])]

    def disconnect(self) -> None:
        self._held.close()

    def _dial(self, port: int) -> socket.socket:
        try:
            link = socket.create_connection((self._host, port), self._settings.wait)
        except (OSError, UnicodeError) as error:
            raise UserError(
                f"Cannot reach {self._host} on port {port} ({error}). Start the Trigno Control "
                "Utility there, and let it through that machine's firewall."
            ) from error
        return self._held.enter_context(link)

    def _ask(self, command: str) -> str:
        self._commands.sendall(command.encode() + END)
        while (reply := self._reply(command)) == "STOPPED":  # A trigger sends it unasked.
            pass
        return reply

    def _reply(self, to: str) -> str:
        for _ in self.within(self._settings.wait):
            reply, ended, rest = self._replies.partition(END)
            if ended:
                self._replies = rest
                return reply.decode("ascii", "replace").strip()
            if select.select([self._commands], [], [], WAIT)[0]:
                self._replies += (more := self._commands.recv(_LONGEST_REPLY))
                if not more or len(self._replies) > 2 * _LONGEST_REPLY:
                    break
        raise UserError(
            f"Port {self._settings.port} of {self._host} gave no answer to {to}. Check that it "
            "is the command port of the Trigno Control Utility, and restart that."
        )

    def _number(self, query: str) -> float:
        """0 if this version of the utility does not know the query."""
        try:
            number = float(self._ask(query).replace(",", "."))
        except ValueError:
            return 0.0
        return number if 0 < number < MAX_RATE else 0.0

    def _paired(self) -> list[int]:
        columns: set[int] = set()
        off: list[str] = []
        for sensor in range(1, COLUMNS + 1):
            if self._ask(f"SENSOR {sensor} PAIRED?") != "YES":
                continue
            if self._ask(f"SENSOR {sensor} ACTIVE?") == "NO":
                off.append(str(sensor))
            else:
                first = int(self._number(f"SENSOR {sensor} STARTINDEX?")) or sensor
                count = self._ask(f"SENSOR {sensor} EMGCHANNELCOUNT?")
                count = count if count in ("0", "2", "3", "4") else "1"
                columns.update(range(first - 1, min(first - 1 + int(count), COLUMNS)))
        if off and not columns:
            raise UserError(
                f"The Trigno's paired sensors ({', '.join(off)}) are switched off. Take them from "
                "the base and switch them on."
            )
        self.notes = [f"Left out, as paired but switched off: sensor {', '.join(off)}."] * bool(off)
        return sorted(columns)

    def _rate(self) -> float | None:
        if self._ask("BACKWARDS COMPATIBILITY?") in ("YES", "ON"):
            # Without upsampling it depends on the sensors' generation, so it is measured.
            return 2000.0 if self._ask("UPSAMPLING?").endswith(("YES", "ON")) else None
        samples, interval = self._number("MAX SAMPLES EMG?"), self._number("FRAME INTERVAL?")
        return samples / interval if samples and interval else None
