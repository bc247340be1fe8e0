"""The control tables of the Dynamixel models, and what their values mean."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Register(NamedTuple):
    address: int
    size: int

    def encode(self, value: int) -> bytes:
        return (value % 256**self.size).to_bytes(self.size, "little")

    def decode(self, data: bytes | bytearray, start: int = 0) -> int:
        """From `data`, which was read at the address `start`. Four bytes have a sign."""
        own = data[self.address - start :][: self.size]
        return int.from_bytes(own, "little", signed=self.size == 4)


@dataclass(frozen=True, eq=False)
class Table:
    registers: Mapping[str, Register]
    first_ram: int  # Lower addresses are EEPROM, which the driver only reads.
    full_effort: int
    errors: dict[int, str]

    def __getitem__(self, name: str) -> Register:
        return self.registers[name]

    @property
    def state(self) -> Register:
        """All that is read in the loop."""
        first = self["torque"].address
        return Register(first, self["temperature"].address + 1 - first)


def _registers(**places: tuple[int, int]) -> dict[str, Register]:
    return {name: Register(*place) for name, place in places.items()}


MODEL_NUMBER = Register(0, 2)
OVERLOADED, OVERHEATED = "overloaded", "overheated"
# RX, EX and MX with firmware 1.0. `gain` is two slopes on RX and EX, but P alone on MX.
OLD = Table(
    _registers(
        firmware=(2, 1), lowest=(6, 2), highest=(8, 2), hottest=(11, 1),
        torque=(24, 1), gain=(28, 2), goal=(30, 2), speed=(32, 2), effort=(34, 2),
        position=(36, 2), load=(40, 2), voltage=(42, 1), temperature=(43, 1),
    ),
    first_ram=24,
    full_effort=1023,
    errors={0x01: "on a wrong voltage", 0x04: OVERHEATED, 0x20: OVERLOADED},
)  # fmt: skip
# X, and MX with firmware 2.0. Effort and load are PWM, which every model has in every mode.
NEW = Table(
    _registers(
        firmware=(6, 1), drive_mode=(10, 1), mode=(11, 1), hottest=(31, 1),
        highest=(48, 4), lowest=(52, 4),
        torque=(64, 1), error=(70, 1), integral=(82, 2), gain=(84, 2), watchdog=(98, 1),
        effort=(100, 2), speed=(112, 4), goal=(116, 4), load=(124, 2), position=(132, 4),
        voltage=(144, 2), temperature=(146, 1),
    ),
    first_ram=64,
    full_effort=885,
    errors=OLD.errors | {0x08: "reporting an encoder fault", 0x10: "reporting an electrical fault"},
)  # fmt: skip
SINGLE_TURN, MULTI_TURN = (3,), (4, 5)  # The new table's position modes.
UNSAFE_DRIVE_MODES = {
    0x04: "a time-based profile, which would turn the speed limit into a duration",
    0x08: "Torque On by Goal Update, with which any goal would switch it on",
}
WATCHDOG_EXPIRED = 0xFF


@dataclass(frozen=True)
class Model:
    name: str
    table: Table
    radians_per_tick: float = math.tau / 4096
    rpm_per_unit: float = 0.229
    has_slopes: bool = False
    watchdog_firmware: float = 38  # The first that has a bus watchdog.

    def gain_value(self, gain: float) -> int:
        """The register for a P gain in the MX's old unit, where P = 1024 / slope."""
        if self.has_slopes:  # Only the powers of two act. Both directions get the same.
            return 0x0101 << min(max(round(math.log2(1024 / gain)), 1), 7)
        return min(round(gain), 254) if self.table is OLD else round(16 * gain)

    def gain_of(self, value: int) -> float:
        if self.has_slopes:
            return 1024 / max(value & 0xFF, 2)
        return value & 0xFF if self.table is OLD else value / 16

    def speed_value(self, radians_per_second: float) -> int:
        """Never 0, which means no limit."""
        return min(max(math.ceil(radians_per_second * 60 / math.tau / self.rpm_per_unit), 1), 1023)

    def load_share(self, value: int) -> float:
        if self.table is OLD:  # Sign and magnitude.
            return (value & 1023) / (-1023 if value & 1024 else 1023)
        return (value - 65536 * (value >= 32768)) / self.table.full_effort


def _old(name: str, radians: float, rpm: float, has_slopes: bool) -> Model:
    return Model(name, OLD, radians, rpm, has_slopes, watchdog_firmware=math.inf)


_X_SERIES = {
    1000: "XH430-W350", 1010: "XH430-W210", 1020: "XM430-W350", 1030: "XM430-W210",
    1040: "XH430-V350", 1050: "XH430-V210", 1060: "XL430-W250", 1070: "XC430-W150",
    1080: "XC430-W240", 1100: "XH540-W270", 1110: "XH540-W150", 1120: "XM540-W270",
    1130: "XM540-W150", 1140: "XH540-V270", 1150: "XH540-V150", 1190: "XL330-M077",
    1200: "XL330-M288", 1210: "XC330-T181", 1220: "XC330-T288", 1230: "XC330-M181",
    1240: "XC330-M288",
}  # fmt: skip
MODELS = {
    24: _old("RX-24F", math.radians(300) / 1023, 0.111, has_slopes=True),
    107: _old("EX-106+", math.radians(251) / 4095, 0.111, has_slopes=True),
    320: _old("MX-106", math.tau / 4096, 0.114, has_slopes=False),
    321: Model("MX-106-2.0", NEW, watchdog_firmware=0),
    **{number: Model(name, NEW) for number, name in _X_SERIES.items()},
}
