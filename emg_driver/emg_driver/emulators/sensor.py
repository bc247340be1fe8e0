"""An emulated Arduino on a pty, in any of the formats of the `serial:` source."""

import re
import shlex
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from emg_driver.devices.frames import Chords, Frames, Olimex, SpikerShield
from emg_driver.devices.serial_sensor import FORMATS
from emg_driver.emulators.performer import Converter, Performer, SignalSettings
from emg_driver.emulators.port import EmulatedPort
from emg_driver.emulators.streaming import FAULTS, StreamingEmulator
from emg_runtime.errors import UserError
from emg_runtime.settings import make_settings, setting

_TEN_BITS, _FOURTEEN_BITS = Converter(0, 1023, 2.5e5), Converter(0, 16383, 1e6)


def frame(index: int, row: np.ndarray, rate: float) -> bytes:
    header = Frames.HEADER.pack(Frames.START, len(row), round(rate), index % 2**16)
    body = header + row.astype("<i2").tobytes()
    return body + Frames.checksum(body)


def line(index: int, row: np.ndarray, rate: float) -> bytes:
    return ",".join(f"{value:g}" for value in row.tolist()).encode() + b"\r\n"


def labelled_lines(index: int, row: np.ndarray, rate: float) -> bytes:
    return "".join(f"Sensor {at}: {it:g}\r\n" for at, it in enumerate(row.tolist(), 1)).encode()


def olimex(index: int, row: np.ndarray, rate: float) -> bytes:
    return Olimex.START + bytes([index % 256]) + row.astype(">u2").tobytes() + b"\x01"


def chords(index: int, row: np.ndarray, rate: float) -> bytes:
    return Chords.START + bytes([index % 256]) + row.astype(">u2").tobytes() + b"\x01"


def spikershield(index: int, row: np.ndarray, rate: float) -> bytes:
    halves = bytearray(half for value in row.tolist() for half in divmod(int(value), 128))
    halves[0] |= 128
    return bytes(halves)


class Sketch(NamedTuple):
    encode: Callable[[int, np.ndarray, float], bytes]
    rate: float
    channels: int
    most_channels: int
    converter: Converter


SKETCHES = {
    "myoros": Sketch(frame, 1000, 8, 255, _FOURTEEN_BITS),
    "line": Sketch(line, 200, 8, 512, _FOURTEEN_BITS),
    "olimex": Sketch(olimex, 250, 6, 6, _TEN_BITS),
    "chords": Sketch(chords, 250, 6, 16, _TEN_BITS),
    "spikershield": Sketch(spikershield, round(SpikerShield.TOTAL_RATE / 3), 3, 6, _TEN_BITS),
}


@dataclass(frozen=True)
class SensorSettings(SignalSettings):
    format: str = setting("myoros", "What the sketch sends.", choices=list(SKETCHES))
    baud: int = setting(0, "Bit/s. 0: the format's usual speed.", (0, 4_000_000))
    labelled: bool = setting(False, "For format=line: a labelled line for each channel.")
    paced: bool = setting(True, "False: the sketch never pauses, so the wire sets its rate.")


class SensorEmulator(StreamingEmulator):
    def __init__(self, path: str | Path, **settings: object) -> None:
        chosen = make_settings(SensorSettings, "serial", settings)
        self._format, self._sketch = chosen.format, SKETCHES[chosen.format]
        if chosen.labelled and chosen.format == "line":
            self._sketch = self._sketch._replace(encode=labelled_lines)
        self._paced, self._sample_bytes = chosen.paced, 0.0
        _, rate, channels, most, converter = self._sketch
        super().__init__(Performer(chosen, rate, channels, converter))
        stream = self.performer.stream
        if stream.channels > most:
            raise UserError(
                f"The format {chosen.format} carries up to {most} channels, but the signal has "
                f"{stream.channels}. Choose some with --channels."
            )
        self._port = EmulatedPort(path)
        self._baud = chosen.baud or FORMATS[chosen.format].bauds[0]
        self._started, self._channels = False, 1
        self.faults = tuple(name for name in FAULTS if name != "nan" or chosen.format == "line")
        self.path = self._port.path
        self.source = f"serial:{self.path},format={chosen.format},baud={self._baud}"
        self.usage = f"--source {shlex.quote(self.source)}"
        if chosen.format != "myoros":
            self.usage += f" --rate {stream.rate:g} --channels {stream.channels}"

    def _attach(self) -> None:
        self._port.plug()

    def _detach(self) -> None:
        self._port.unplug()

    def _serve(self) -> bool:
        if not self._port.opened:  # The next opening resets the board.
            self._started, self._channels = False, 1
            return False
        heard = self._port.read()
        for command in heard.split() if self._port.baud == self._baud else []:
            self._started = {b"START": True, b"STOP": False}.get(command, self._started)
            if asked := re.fullmatch(rb"c:([1-6]);", command):
                self._channels = int(asked[1])
        return self._started or self._format != "chords"

    def _encode(self, samples: np.ndarray) -> list[bytes]:
        if self._format == "spikershield":
            samples = samples[:, : self._channels]
        encode, rate = self._sketch.encode, self.performer.stream.rate
        packets = [encode(index, row, rate) for index, row in enumerate(samples, self.made)]
        if packets:
            self._sample_bytes = sum(map(len, packets)) / len(packets)
        return packets

    def _pace(self) -> float:
        if self._paced or not self._sample_bytes:
            return super()._pace()
        return self._baud / 10 / self._sample_bytes

    def _send(self, data: bytes) -> int:
        right_speed = self._port.baud in (self._baud, 0)
        return self._port.write(data if right_speed else self._random.bytes(len(data)))


def emulate(port: str, settings: Mapping[str, str]) -> SensorEmulator:
    return SensorEmulator(port, **settings)
