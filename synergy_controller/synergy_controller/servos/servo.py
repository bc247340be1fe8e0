"""One servo as it describes itself, and finding the servos on a bus."""

import math
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from emg_runtime.errors import UserError
from synergy_controller.servos import models
from synergy_controller.servos.bus import Bus, Reply
from synergy_controller.servos.models import MODEL_NUMBER, MODELS, NEW, OLD, Model, Register

BAUD_RATES = (1_000_000, 57_600, 115_200, 2_000_000, 3_000_000, 4_000_000, 500_000, 9_600)
_ATTEMPTS = 5
_MX_MULTI_TURN = 4095  # In both angle limits.
_MANY_TURNS = 7 * 4096

Chain = tuple[int, int, dict[int, int]]  # Bit/s, protocol, and each id's model number.


class Reading(NamedTuple):
    torque: bool
    goal: int
    position: int
    effort: int
    gain: float
    load: float
    voltage: float
    temperature: int
    errors: list[str]
    watchdog_expired: bool

    @property
    def grips(self) -> bool:
        return bool(self.torque and self.effort and not self.watchdog_expired)


@dataclass(frozen=True)
class Servo:
    id: int
    model: Model
    lowest: int  # Goals, in ticks.
    highest: int
    multi_turn: bool
    follows_positions: bool
    hottest: int
    has_watchdog: bool
    drive_mode: int = 0

    def read(self, bus: Bus, attempts: int = 1) -> Reading | None:
        table = self.model.table
        reply = insist(bus, self.id, table.state, attempts)
        if reply is None:
            return None
        value = {
            name: register.decode(reply.data, table.state.address)
            for name, register in table.registers.items()
            if register.address >= table.first_ram
        }
        if table is OLD and self.multi_turn:
            for name in ("goal", "position"):
                value[name] -= 65536 * (value[name] >= 32768)
        elif table is NEW and not self.multi_turn:
            value["position"] %= 4096  # It counts on past a turn while the torque is off.
        flags = value.get("error", reply.error)
        return Reading(
            torque=bool(value["torque"]),
            goal=value["goal"],
            position=value["position"],
            effort=value["effort"],
            gain=self.model.gain_of(value["gain"]),
            load=self.model.load_share(value["load"]),
            voltage=value["voltage"] / 10,
            temperature=value["temperature"],
            errors=[text for bit, text in table.errors.items() if flags & bit],
            watchdog_expired=value.get("watchdog") == models.WATCHDOG_EXPIRED,
        )

    @property
    def ticks_per_turn(self) -> float:
        return math.tau / self.model.radians_per_tick


def insist(bus: Bus, servo: int, register: Register, attempts: int = _ATTEMPTS) -> Reply | None:
    return next(filter(None, (bus.read(servo, register) for _ in range(attempts))), None)


def identify(bus: Bus, servo: int) -> Servo | None:
    """None if nothing answers. Nothing may be written before this: the tables differ."""
    reply = insist(bus, servo, MODEL_NUMBER)
    if reply is None:
        return None
    number = MODEL_NUMBER.decode(reply.data)
    if number not in MODELS:
        raise UserError(
            f"Servo {servo} on {bus.port} has the model number {number}, which myoros does not "
            "know. It drives RX-24F, EX-106+, MX-106 and the X series."
        )
    model = MODELS[number]
    table = model.table
    reply = insist(bus, servo, Register(0, table.first_ram))
    if reply is None:
        return None
    lowest, highest, hottest, firmware = (
        table[name].decode(reply.data) for name in ("lowest", "highest", "hottest", "firmware")
    )
    if table is OLD:
        multi_turn = not model.has_slopes and lowest == highest == _MX_MULTI_TURN
        follows = lowest < highest or multi_turn
    else:
        mode = table["mode"].decode(reply.data)
        multi_turn = mode in models.MULTI_TURN
        follows = multi_turn or mode in models.SINGLE_TURN
    if multi_turn:
        lowest, highest = -_MANY_TURNS, _MANY_TURNS
    has_watchdog = firmware >= model.watchdog_firmware
    drive_mode = table["drive_mode"].decode(reply.data) if table is NEW else 0
    limits = lowest, highest, multi_turn, follows, hottest
    return Servo(servo, model, *limits, has_watchdog, drive_mode)


def answering(bus: Bus, ids: Iterable[int]) -> dict[int, int]:
    """The model number of each of these ids that answers."""
    replies = {servo: bus.read(servo, MODEL_NUMBER) for servo in ids}
    return {servo: MODEL_NUMBER.decode(it.data) for servo, it in replies.items() if it}


def scan(port: str, last_id: int, bauds: Iterable[int]) -> Iterator[Chain]:
    """Try each speed and protocol in turn."""
    for baud, protocol in product(bauds, (1, 2)):
        with closing(Bus(port, baud, protocol)) as bus:
            found = answering(bus, range(last_id + 1))
            if found:  # One lost reply must not hide a servo.
                found |= answering(bus, set(range(min(max(found) + 1, last_id) + 1)) - set(found))
        yield baud, protocol, dict(sorted(found.items()))


def find_chain(port: str, last_id: int = 40, bauds: Iterable[int] = BAUD_RATES) -> Chain:
    """The first speed and protocol at which servos answer."""
    for chain in scan(port, last_id, bauds):
        if chain[2]:
            return chain
    raise no_answer(port, last_id)


def no_answer(port: str, last_id: int) -> UserError:
    return UserError(
        f"No servo with an id up to {last_id} answers on {port}. Check their power, and that the "
        f"adapter is set for TTL or RS-485 as they are, or try: myoros servos scan {port} "
        "--last-id 252"
    )


def release(bus: Bus, ids: Iterable[int]) -> None:
    """Switch the torque off, and see that it is."""
    for number in ids:
        if servo := identify(bus, number):
            bus.write(servo.model.table["torque"].address, {number: b"\0"})
        reading = servo.read(bus, _ATTEMPTS) if servo else None
        if reading is None or reading.torque:
            raise UserError(f"Servo {number} did not let go. Switch off its power.")


def model_name(number: int) -> str:
    return MODELS[number].name if number in MODELS else f"unknown model {number}"


def spans(ids: Iterable[int]) -> str:
    """Such as "1-6, 8"."""
    ids = sorted(ids)
    firsts, lasts = ([it for it in ids if it + step not in ids] for step in (-1, 1))
    return ", ".join(f"{a}-{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True))
