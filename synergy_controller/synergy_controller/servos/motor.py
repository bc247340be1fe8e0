"""A servo on its tendon: ticks against radians, and what is wrong with it."""

import math
from dataclasses import dataclass

import numpy as np

from emg_runtime.errors import UserError
from synergy_controller.hand import Hand
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.models import OLD, OVERHEATED, OVERLOADED, UNSAFE_DRIVE_MODES
from synergy_controller.servos.servo import Reading, Servo, answering, identify, spans
from synergy_controller.servos.wiring import HOW_TO_ZERO, Wiring

_SLACK = 0.5  # rad that a motor may stand outside the hand's range.
_WARM, _HOT = 15, 5  # Degrees below the servo's own limit.


@dataclass(eq=False)
class Motor:
    name: str
    servo: Servo
    zero: float
    sign: int
    lower: float  # rad: what the joint limits allow.
    upper: float
    reading: Reading

    def __str__(self) -> str:
        return f"servo {self.servo.id} ({self.name})"

    def radians(self, ticks: float) -> float:
        return self.sign * (ticks - self.zero) * self.servo.model.radians_per_tick

    def ticks(self, radians: float) -> int:
        return round(self.zero + self.sign * radians / self.servo.model.radians_per_tick)

    def goal_ticks(self, radians: float) -> int:
        return min(max(self.ticks(radians), self.servo.lowest), self.servo.highest)

    def find_turn(self) -> None:
        """A servo forgets its whole turns without power. The hand's range tells which it is."""
        if self.servo.multi_turn:
            turn = self.servo.ticks_per_turn
            away = self.reading.position - self.ticks((self.lower + self.upper) / 2)
            self.zero += turn * round(away / turn)

    def misplaced(self) -> str:
        if self.lower - _SLACK <= self.radians(self.reading.position) <= self.upper + _SLACK:
            return ""
        return (
            f"{self} stands outside its tendon's range, so the tendon has slipped or the servo "
            f"file is old. Zero the hand again: {HOW_TO_ZERO}"
        )

    def fault(self, restoring: bool = False) -> str:
        """Why it must not be driven. `restoring`: the user asks to end an overload shutdown."""
        problem = heat_or_errors(self.servo, self.reading, restoring)
        return problem and f"{self} {problem}"

    def warning(self) -> str:
        warm = self.reading.temperature >= self.servo.hottest - _WARM
        return f"{self} is getting warm: ease the grip" if warm else ""


def heat_or_errors(servo: Servo, reading: Reading, restoring: bool = False) -> str:
    errors, old = list(reading.errors), servo.model.table is OLD
    if reading.temperature >= servo.hottest - _HOT or OVERHEATED in errors:
        return "is hot: switch it off for 20 minutes"
    if restoring and old and OVERLOADED in errors:
        errors.remove(OVERLOADED)
    if not errors:
        return ""
    old = old or errors == [OVERLOADED]  # Enable reboots it.
    remedy = "free the finger" if OVERLOADED in errors else "check its supply and cable"
    return (
        f"is {' and '.join(errors)}: {remedy}, then {'enable' if old else 'switch it off and on'}"
    )


def unsafe_drive_mode(servo: Servo) -> str:
    found = " and ".join(text for bit, text in UNSAFE_DRIVE_MODES.items() if servo.drive_mode & bit)
    return found and f"has {found}. Clear that at address 10, with ROBOTIS's Dynamixel Wizard."


def find_motors(bus: Bus, hand: Hand, wiring: Wiring) -> list[Motor]:
    """Check that every servo of the file is there and can do its job. It writes nothing."""
    ids = [tendon.id for tendon in wiring.tendons.values()]
    present = answering(bus, ids)
    servos = {it: identify(bus, it) for it in ids} if present else {}
    readings = {it: servo.read(bus, attempts=5) for it, servo in servos.items() if servo}
    reach = hand.tendon_map[:, :, None] * np.array([hand.lower, hand.upper]).T
    ranges = zip(reach.min(axis=2).sum(axis=1), reach.max(axis=2).sum(axis=1), strict=True)
    motors, missing = [], []
    for (name, tendon), (lower, upper) in zip(wiring.tendons.items(), ranges, strict=True):
        if (servo := servos.get(tendon.id)) and (reading := readings[tendon.id]):
            motors.append(Motor(name, servo, tendon.zero, tendon.sign, lower, upper, reading))
        else:
            missing.append(f"{tendon.id} ({name})")
    if missing:
        found = spans(motor.servo.id for motor in motors)
        raise UserError(
            f"On {bus.port} at {bus.baud} bit/s, protocol {bus.protocol}, "
            + (f"servos {found} answer, but not {', '.join(missing)}" if found else "")
            + ("" if found else f"none of the servos {spans(ids)} answers")
            + f". Check power and cables, and look for them: myoros servos scan {bus.port}"
        )
    postures = [it.origin + it.direction * end for it in hand.synergies.values() for end in (0, 1)]
    for motor, used in zip(motors, hand.tendon_map @ np.array(postures).T, strict=True):
        motor.find_turn()
        _check(motor, used)
    return motors


def _check(motor: Motor, used: np.ndarray) -> None:
    if not motor.servo.follows_positions:
        raise UserError(
            f"The mode of {motor} is wheel, velocity or current, so it follows no position. "
            "Set a position mode with ROBOTIS's Dynamixel Wizard."
        )
    if problem := unsafe_drive_mode(motor.servo):
        raise UserError(f"The Drive Mode of {motor} {problem}")
    if motor.servo.multi_turn and motor.upper - motor.lower >= math.tau:
        raise UserError(
            f"The tendon of {motor} travels a turn or more, so after power-up its place is "
            "unknown. Fit a larger pulley, and correct pulley_radius in the hand file."
        )
    if any(motor.ticks(angle) != motor.goal_ticks(angle) for angle in used):
        raise UserError(
            f"The grasps would take {motor} past its angle limits. Turn it to mid-range, refit "
            f"the tendon, and zero the hand again: {HOW_TO_ZERO}"
        )
