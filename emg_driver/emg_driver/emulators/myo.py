"""An emulated Myo behind its dongle, on a pty."""

import shlex
import struct
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from emg_driver.devices.myo import armband as myo
from emg_driver.devices.myo import bgapi
from emg_driver.devices.myo.bgapi import packet
from emg_driver.devices.myo.dongle import ADVERTISED
from emg_driver.emulators.performer import Converter, Performer, SignalSettings
from emg_driver.emulators.port import EmulatedPort
from emg_driver.emulators.streaming import FAULTS, StreamingEmulator
from emg_runtime.errors import UserError
from emg_runtime.settings import make_settings

_FIRMWARE = struct.pack("<4H", 1, 5, 1970, 2)
_LYING_STILL = myo.IMU_FIELDS.pack(16384, 0, 0, 0, 0, 0, 2048, 0, 0, 0)
_DONE, _NOT_CONNECTED, _TIMED_OUT = b"\x00\x00", b"\x86\x01", b"\x08\x02"
_LINK = b"\x00"


class MyoEmulator(StreamingEmulator):
    faults = tuple(name for name in FAULTS if name != "nan")

    def __init__(self, path: str | Path, **settings: object) -> None:
        chosen = make_settings(SignalSettings, "myo", settings)
        super().__init__(Performer(chosen, myo.RATE, myo.CHANNELS, Converter(-128, 127, 1e5)))
        stream = self.performer.stream
        if (stream.rate, stream.channels) != (myo.RATE, myo.CHANNELS):
            raise UserError(
                f"A Myo sends {myo.CHANNELS} channels at {myo.RATE} Hz, but the signal has "
                f"{stream.channels} at {stream.rate:g} Hz. Play another, or emulate `serial`."
            )
        self._port = EmulatedPort(path)
        self.source = f"myo:{self._port.path}"
        self.usage = f"--source {shlex.quote(self.source)}"
        self.address = bytes.fromhex("e39c206f1ad4")  # Least significant byte first.
        self.written: list[tuple[int, bytes]] = []  # Since the last connection began.
        self._awake, self._scanning, self._connected = True, False, False
        self._heard = self._half = b""
        self._turn = 0

    @property
    def commands(self) -> Mapping[str, Callable[..., object]]:
        return {**super().commands, "sleep": self.sleep, "wake": self.wake}

    def sleep(self) -> None:
        """The armband goes, but its dongle stays."""
        with self._lock:
            if self._connected:
                self._port.write(packet(bgapi.DISCONNECTED, _LINK + _TIMED_OUT))
            self._awake = self._connected = False

    def wake(self) -> None:
        self._awake = True

    def _attach(self) -> None:
        self._port.plug()

    def _detach(self) -> None:
        self._port.unplug()
        self._scanning = self._connected = False
        self._heard = b""

    def _serve(self) -> bool:
        self._heard += self._port.read()
        while len(heard := self._heard) >= 4 and len(heard) >= 4 + heard[1]:
            payload, self._heard = heard[4 : 4 + heard[1]], heard[4 + heard[1] :]
            self._port.write(self._answer((heard[0], heard[2], heard[3]), payload))
        if self._scanning and self._awake:
            data = b"\x02\x01\x06\x11\x06" + ADVERTISED
            found = b"\xc4\x00" + self.address + b"\x00\xff" + bytes([len(data)]) + data
            self._port.write(packet(bgapi.FOUND, found))
        modes = [it for handle, it in self.written if handle == myo.COMMAND and it[:2] == b"\1\3"]
        return self._connected and bool(modes) and modes[-1][2:3] in (b"\2", b"\3")

    def _answer(self, command: bgapi.Kind, payload: bytes) -> bytes:
        if command in (bgapi.SCAN, bgapi.END_PROCEDURE):
            self._scanning = command == bgapi.SCAN
            return packet(command, _DONE)
        if command == bgapi.CONNECT:
            self._connected, self.written = self._awake and payload[:6] == self.address, []
            status = packet(bgapi.CONNECTED, _LINK + b"\x05" + payload[:9] + payload[11:] + b"\xff")
            return packet(command, _DONE + _LINK) + (status if self._connected else b"")
        if command not in (bgapi.DISCONNECT, bgapi.READ, bgapi.WRITE):
            return b""
        if not self._connected or payload[:1] != _LINK:
            return packet(command, payload[:1] + _NOT_CONNECTED)
        handle = int.from_bytes(payload[1:3], "little")
        if command == bgapi.DISCONNECT:
            self._connected, event = False, packet(bgapi.DISCONNECTED, _LINK + b"\x16\x02")
        elif command == bgapi.READ:
            event = _value(handle, _FIRMWARE if handle == myo.FIRMWARE else b"", kind=0)
        else:
            self.written.append((handle, payload[4:]))
            event = packet(bgapi.COMPLETED, _LINK + _DONE + payload[1:3])
        return packet(command, _LINK + _DONE) + event

    def _encode(self, samples: np.ndarray) -> list[bytes]:
        data, size = self._half + samples.astype(np.int8).tobytes(), 2 * myo.CHANNELS
        values = []
        while len(data) >= size:
            values.append((myo.EMG[self._turn % len(myo.EMG)], data[:size]))
            values += [(myo.IMU, _LYING_STILL)] * (self._turn % 2)
            data, self._turn = data[size:], self._turn + 1
        self._half = data
        return [_value(*it) for it in values if (it[0] + 1, b"\x01\x00") in self.written]

    def _send(self, data: bytes) -> int:
        return self._port.write(data)


def _value(handle: int, value: bytes, kind: int = 1) -> bytes:
    return packet(bgapi.VALUE, _LINK + struct.pack("<HBB", handle, kind, len(value)) + value)


def emulate(port: str, settings: Mapping[str, str]) -> MyoEmulator:
    return MyoEmulator(port, **settings)
