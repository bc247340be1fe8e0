"""One emulated servo: its control table, a simple motor, and its protections.

The addresses are written out here, apart from the driver's tables, so that one checks the other.
The vendor gives no overload threshold; the one here is ours.
"""

import math
from collections.abc import Callable

from synergy_controller.servos.models import MODELS, OLD

# Name: address, size, value at power-up.
_OLD = {
    "firmware": (2, 1, 36), "id": (3, 1, 1), "lowest": (6, 2, 0), "highest": (8, 2, 4095),
    "hottest": (11, 1, 80), "torque": (24, 1, 0), "gain": (28, 1, 32), "goal": (30, 2, 0),
    "speed": (32, 2, 0), "effort": (34, 2, 1023), "position": (36, 2, 0), "load": (40, 2, 0),
    "voltage": (42, 1, 120), "temperature": (43, 1, 32),
}  # fmt: skip
_NEW = {
    "firmware": (6, 1, 38), "id": (7, 1, 1), "mode": (11, 1, 3), "hottest": (31, 1, 80),
    "highest": (48, 4, 4095), "lowest": (52, 4, 0), "torque": (64, 1, 0), "error": (70, 1, 0),
    "gain": (84, 2, 800), "watchdog": (98, 1, 0), "effort": (100, 2, 885), "speed": (112, 4, 0),
    "goal": (116, 4, 0), "load": (124, 2, 0), "position": (132, 4, 0), "voltage": (144, 2, 120),
    "temperature": (146, 1, 32), "drive_mode": (10, 1, 0),
}  # fmt: skip
OVERHEAT, OVERLOAD = 0x04, 0x20
_FREE_SPEED = 12.0  # rad/s.
_OVERLOAD_SHARE, _OVERLOAD_SECONDS = 0.5, 3.0


class EmulatedServo:
    def __init__(self, servo_id: int, number: int, clock: Callable[[], float]) -> None:
        self.model, self._clock = MODELS[number], clock
        self.is_old = self.model.table is OLD
        self._places = _OLD if self.is_old else _NEW
        self._first_ram = 24 if self.is_old else 64
        self._memory = bytearray(256)
        self._memory[:2] = number.to_bytes(2, "little")
        for name, (_, _, value) in self._places.items():
            self[name] = value
        self["id"], self["highest"] = servo_id, 1023 if number == 24 else 4095
        self.position = float(self["highest"] // 2)
        self.room = (-math.inf, math.inf)  # An object in the hand narrows it.
        self.silent, self.eeprom_writes = False, 0
        self.restart()

    def __getitem__(self, name: str) -> int:
        address, size, _ = self._places[name]
        signed = size == 4 or name == "goal"
        return int.from_bytes(self._memory[address : address + size], "little", signed=signed)

    def __setitem__(self, name: str, value: int) -> None:
        address, size, _ = self._places[name]
        self._memory[address : address + size] = (value % 256**size).to_bytes(size, "little")

    def restart(self) -> None:
        """As after a cut in power: RAM is reset, and whole turns are forgotten."""
        for name, (address, _, value) in self._places.items():
            if address >= self._first_ram:
                self[name] = value
        self.position %= 4096
        self["goal"] = round(self.position)
        self.errors, self.drive, self._strained_for = 0, 0.0, 0.0
        self._moved_at = self._heard_at = self._clock()

    def trip(self, error: int) -> None:
        self.errors |= error
        self["effort" if self.is_old else "torque"] = 0

    def read(self, address: int, size: int) -> bytes:
        self._hear()
        self["position"] = round(self.position)
        if self.is_old:
            self["load"] = round(1023 * abs(self.drive)) + 1024 * (self.drive < 0)
        else:
            self["load"], self["error"] = round(885 * self.drive), self.errors
        return bytes(self._memory[address : address + size])

    def write(self, address: int, data: bytes) -> None:
        self._hear()
        touched = {name for name, it in self._places.items() if 0 <= it[0] - address < len(data)}
        if address < self._first_ram:
            self.eeprom_writes += 1
        if not self.is_old and (
            (self["watchdog"] == 0xFF and touched & {"goal", "effort"})
            or (self.errors and "torque" in touched)
        ):
            return
        self._memory[address : address + len(data)] = data
        if self.is_old:
            if "goal" in touched:
                self["torque"] = 1
            if "effort" in touched:  # This is why streaming the limit defeats the protection.
                self.errors &= ~OVERLOAD
        elif "goal" in touched and self["drive_mode"] & 0x08:
            self["torque"] = 1
        elif "torque" in touched and self["mode"] == 3:
            self.position %= 4096

    def advance(self) -> None:
        now = self._clock()
        seconds, self._moved_at = now - self._moved_at, now
        if self["temperature"] > self["hottest"]:
            self.trip(OVERHEAT)
        if not self["torque"]:
            self.drive = 0.0
            return
        if not self.is_old and 0 < self["watchdog"] < 0xFF:
            quiet_for = now - self._heard_at
            if quiet_for > 0.02 * self["watchdog"]:
                self["watchdog"], self["goal"] = 0xFF, round(self.position)
        limit = self["effort"] / (1023 if self.is_old else 885)
        speed = limit * _FREE_SPEED
        if self["speed"]:
            speed = min(speed, self["speed"] * self.model.rpm_per_unit * math.tau / 60)
        step = speed * seconds / self.model.radians_per_tick
        reached = min(max(self["goal"], self.position - step), self.position + step)
        self.position = min(max(reached, self.room[0]), self.room[1])
        self.drive = min(max((self["goal"] - self.position) * self.stiffness, -limit), limit)
        strained = abs(self.drive) > _OVERLOAD_SHARE
        self._strained_for = self._strained_for + seconds if strained else 0.0
        if self._strained_for > _OVERLOAD_SECONDS:
            self.trip(OVERLOAD)

    @property
    def stiffness(self) -> float:
        """Share of the stall torque per tick."""
        if self.model.has_slopes:
            return 1 / 2 ** max(self["gain"].bit_length() - 1, 1)
        return self["gain"] / (8 * 1023 if self.is_old else 128 * 885)

    def _hear(self) -> None:
        self.advance()
        self._heard_at = self._moved_at
