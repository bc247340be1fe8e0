"""The `myo` source: what the armband says, whichever radio carries it."""

import math
import re
import struct
import time
from dataclasses import dataclass

import numpy as np

from emg_driver.devices.base import Device, Offer
from emg_driver.devices.intake import Piece
from emg_driver.devices.sequence import Sequencer
from emg_driver.formats import ReadOptions
from emg_driver.sources import Motion
from emg_runtime.channels import numbered
from emg_runtime.errors import UserError
from emg_runtime.settings import setting

RATE, CHANNELS = 200, 8
# Characteristics by their handle in firmware 1.x, with the short form of their UUID.
FIRMWARE, COMMAND, IMU, EMG = 0x17, 0x19, 0x1C, (0x2B, 0x2E, 0x31, 0x34)
SHORT_UUIDS = {FIRMWARE: 0x0201, COMMAND: 0x0401, IMU: 0x0402}
SHORT_UUIDS |= dict(zip(EMG, (0x0105, 0x0205, 0x0305, 0x0405), strict=True))
SERVICE = 0x0001
NEVER_SLEEP, NORMAL_SLEEP = b"\x09\x01\x01", b"\x09\x01\x00"
IMU_FIELDS = struct.Struct("<10h")
_IMU_SCALES = np.repeat([1 / 16384, 9.80665 / 2048, math.pi / 180 / 16], [4, 3, 3])

Notification = tuple[int, bytes]  # A handle and its value.


@dataclass(frozen=True)
class MyoSettings:
    address: str = setting("", "The armband's Bluetooth address. Empty: the first one found.")
    unfiltered: bool = setting(False, "Leave the mains hum in.")
    in_turn: bool = setting(True, "false: take packets as they come, and count none as lost.")
    wait: float = setting(10.0, "Seconds allowed for finding the armband.", (0.1, 600))


class Myo(Device):
    """A subclass gives `_join`, `_notifications` and `disconnect`."""

    has_imu = True
    layout = "ring"

    def __init__(self, settings: MyoSettings, options: ReadOptions) -> None:
        super().__init__("the Myo", options)
        if not re.fullmatch(r"(\w\w(:\w\w){5})?", settings.address):
            raise UserError(
                f"myo.address is {settings.address!r}, but must look like D4:1A:6F:20:9C:E3."
            )
        self._wait, self._in_turn = settings.wait, settings.in_turn
        # Once one has answered, only it is taken back: the next might be on another arm.
        self._address = settings.address.upper()
        self._start = [NEVER_SLEEP, bytes([1, 3, 3 if settings.unfiltered else 2, 1, 0])]
        self._motions: list[Motion] = []

    def connect(self) -> Offer:
        # There is no counter, but the four characteristics take turns.
        self._sequencer = Sequencer(len(EMG), "i1", CHANNELS, rows=2)
        self._join()
        return Offer(numbered(CHANNELS), RATE, "counts")

    def receive(self) -> list[Piece]:
        packets, readings = [], []
        for handle, value in self._notifications():
            if handle in EMG and len(value) == 2 * CHANNELS:
                packets.append((EMG.index(handle), value))
            elif handle == IMU and len(value) == IMU_FIELDS.size:
                readings.append(tuple((_IMU_SCALES * IMU_FIELDS.unpack(value)).tolist()))
        now = time.monotonic()
        self._motions = [
            Motion(now - (len(readings) - number) / 50, it[:4], it[4:7], it[7:])
            for number, it in enumerate(readings, 1)
        ]
        if not self._in_turn:
            return [
                Piece(np.frombuffer(b"".join(it for _, it in packets), "i1").reshape(-1, CHANNELS))
            ]
        return self._sequencer.order(packets)

    def motions(self) -> list[Motion]:
        motions, self._motions = self._motions, []
        return motions

    def _join(self) -> None:
        """Find the armband, subscribe to EMG and IMU, and write the commands in `_start`."""
        raise NotImplementedError

    def _notifications(self) -> list[Notification]:
        raise NotImplementedError

    def _not_found(self) -> UserError:
        return UserError(
            f"No Myo {f'at {self._address} ' if self._address else ''}answered in {self._wait:g} "
            "s. Move it to wake it, unplug its charging cable, and close other programs that "
            "use it."
        )


def uuid_of(short: int) -> str:
    return f"d506{short:04x}-a904-deb9-4748-2c7f4a124842"


def check_firmware(version: bytes) -> None:
    if not int.from_bytes(version[:2], "little"):
        raise UserError("This Myo's firmware is older than 1.0 and sends no raw EMG. Update it.")
