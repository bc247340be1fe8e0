"""One Dynamixel bus, through dynamixel-sdk, without its spinning reads and silent zeros."""

import select
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from emg_driver.devices.ports import PORT_ERRORS, is_emulated, open_port
from emg_runtime.errors import UserError, require
from synergy_controller.servos.models import Register

_LONGEST_PACKET = {1: 143, 2: 512}  # Bytes. The old servos' receive buffer is small.
_SYNC_WRITE_OVERHEAD = {1: 8, 2: 14}
# An FTDI adapter may hold a reply for 16 ms, each way.
_REPLY_SECONDS = 0.034


class BusLost(UserError):
    """The port has gone, as when the adapter is unplugged."""


class Reply(NamedTuple):
    data: bytes
    error: int


class Bus:
    def __init__(self, port: str, baud: int, protocol: int) -> None:
        sdk = require("dynamixel_sdk", "A Dynamixel bus", "dynamixel-sdk")
        self.port, self.baud, self.protocol = port, baud, protocol
        self._packets = sdk.PacketHandler(float(protocol))
        self._line = _Line(open_port(port, baud, "the servo bus"), baud)
        self.emulated = is_emulated(self._line.serial)

    def close(self) -> None:
        self._line.serial.close()

    def wire_seconds(self, count: int) -> float:
        return 10 * count / self.baud

    def read(self, servo: int, register: Register) -> Reply | None:
        """None unless a whole, intact answer came."""
        with self._talking():
            self._packets.readTx(self._line, servo, *register)
            packet, result = self._receive()
        # The SDK's own read would pass off a checksum as data when the answer is short.
        servo_at, data_at, trailer = (2, 5, 1) if self.protocol == 1 else (4, 9, 2)
        if result or packet[servo_at] != servo:
            return None
        length = 4 + packet[3] if self.protocol == 1 else 7 + packet[5] + 256 * packet[6]
        data = bytes(packet[data_at : length - trailer])
        return Reply(data, packet[data_at - 1]) if len(data) == register.size else None

    def write(self, address: int, values: Mapping[int, bytes]) -> None:
        """Sync write, which needs no reply and so works at any status return level."""
        entries = [bytes([servo]) + data for servo, data in values.items()]
        if not entries:
            return
        room = _LONGEST_PACKET[self.protocol] - _SYNC_WRITE_OVERHEAD[self.protocol]
        size = len(entries[0])
        for first in range(0, len(entries), room // size):
            body = list(b"".join(entries[first : first + room // size]))
            with self._talking():
                self._packets.syncWriteTxOnly(self._line, address, size - 1, body, len(body))

    def reboot(self, servo: int) -> None:
        """Protocol 2 only. Its reply may be lost, so read the servo to see."""
        with self._talking():
            self._packets.reboot(self._line, servo)

    def _receive(self) -> tuple[list[int], int]:
        # Newer SDKs take a flag for fast reads.
        flags = [False] * (self._packets.rxPacket.__code__.co_argcount - 2)
        return self._packets.rxPacket(self._line, *flags)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except PORT_ERRORS as error:
            raise BusLost(f"the servo bus {self.port} is gone: plug it back in") from error
        finally:
            self._line.is_using = False


class _Line:
    """What the SDK needs of a port. Its own spins while it waits, and reads the wall clock."""

    def __init__(self, serial: Any, baud: int) -> None:
        self.serial, self._byte_seconds = serial, 10 / baud
        serial.timeout, serial.write_timeout = 0, 0.5
        self.is_using = False
        self._sent_by = self._deadline = 0.0
        self._expired = False

    def clearPort(self) -> None:
        self.serial.reset_input_buffer()

    def writePort(self, packet: list[int]) -> int:
        self._sent_by = max(self._sent_by, time.monotonic()) + len(packet) * self._byte_seconds
        return self.serial.write(bytes(packet))

    def setPacketTimeout(self, length: int) -> None:
        self._deadline = self._sent_by + length * self._byte_seconds + _REPLY_SECONDS
        self._expired = False

    def readPort(self, length: int) -> bytes:
        left = self._deadline - time.monotonic()
        if length > 0 and not select.select([self.serial], [], [], max(left, 0))[0]:
            self._expired = True
        # A late thread still takes a reply that is waiting, but a babbling line must end.
        self._expired |= left < -1.0
        return self.serial.read(max(length, 0))

    def isPacketTimeout(self) -> bool:
        return self._expired
