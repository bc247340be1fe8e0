"""The frames between the host and firmware/pam_valves: sync, version, body, CRC-16/CCITT-FALSE."""

import struct
from binascii import crc_hqx
from collections.abc import Iterator
from typing import NamedTuple

BAUD, VALVES, RATE = 115200, 6, 75
FULL_SCALE = 5000  # mV.
SENSOR_FULL_SCALE = 16 * 1024  # The sum of 16 conversions at 5 V.
TIMEOUT = 1.0  # Seconds without a command, after which the board goes to the safe outputs.
IDLE, FOLLOWING, TIMED_OUT = range(3)

_COMMAND_HEAD, _REPORT_HEAD = b"\xa5\xc3\x01", b"\xa5\x3c\x01"
_COMMAND = struct.Struct(f"<{VALVES}H{VALVES}HHH")
_REPORT = struct.Struct(f"<HBBBH{VALVES}H")


class Command(NamedTuple):
    """In mV. Each frame carries the limits, so a board that was reset needs no setting up."""

    goals: tuple[int, ...]
    safe: tuple[int, ...]
    ceiling: int
    slew: int  # mV/s.

    def frame(self) -> bytes:
        body = _COMMAND.pack(*self.goals, *self.safe, self.ceiling, self.slew)
        return _sealed(_COMMAND_HEAD + body)


class Report(NamedTuple):
    counter: int
    state: int
    emulated: bool
    refused: int  # Damaged commands so far, modulo 256.
    sensor: int
    outputs: tuple[int, ...]  # mV.

    def frame(self) -> bytes:
        return _sealed(_REPORT_HEAD + _REPORT.pack(*self[:-1], *self.outputs))


class _Reader:
    """Finds whole, undamaged frames in bytes that are cut anywhere."""

    def __init__(self) -> None:
        self.refused = 0
        self._buffer = b""

    def _bodies(self, data: bytes, head: bytes, body: struct.Struct) -> Iterator[tuple[int, ...]]:
        self._buffer += data
        size = len(head) + body.size + 2
        while (start := self._buffer.find(head)) >= 0 and len(self._buffer) - start >= size:
            frame = self._buffer[start : start + size]
            if frame == _sealed(frame[:-2]):
                self._buffer = self._buffer[start + size :]
                yield body.unpack(frame[len(head) : -2])
            else:
                self._buffer, self.refused = self._buffer[start + 1 :], self.refused + 1
        self._buffer = self._buffer[-size:]


class CommandReader(_Reader):
    def read(self, data: bytes) -> list[Command]:
        bodies = self._bodies(data, _COMMAND_HEAD, _COMMAND)
        return [Command(it[:VALVES], it[VALVES:-2], it[-2], it[-1]) for it in bodies]


class ReportReader(_Reader):
    def read(self, data: bytes) -> list[Report]:
        bodies = self._bodies(data, _REPORT_HEAD, _REPORT)
        return [Report(it[0], it[1], bool(it[2]), it[3], it[4], it[5:]) for it in bodies]


def _sealed(frame: bytes) -> bytes:
    return frame + struct.pack("<H", crc_hqx(frame, 0xFFFF))
