"""Finds each motor's direction and zero by asking the user to move it by hand. It only reads."""

from collections.abc import Callable, Sequence

import numpy as np

from emg_runtime.errors import UserError
from synergy_controller.hand import Hand
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.servo import Reading, Servo, identify, spans
from synergy_controller.servos.wiring import Tendon, Wiring

_LEAST_TURN = 0.1  # rad.


def zero_tendons(bus: Bus, hand: Hand, ids: Sequence[int], ask: Callable[[str], object]) -> Wiring:
    """`ask` shows an instruction, and returns once the user has followed it."""
    if len(ids) < len(hand.motors):
        raise UserError(
            f"The hand has {len(hand.motors)} motors, but only servos {spans(ids)} answer. "
            "Check power and cables, give each servo its own id, or choose the hand with --hand."
        )
    free = [servo for number in ids if (servo := identify(bus, number))]
    if on := [servo.id for servo in free if _read(bus, servo).torque]:
        raise UserError(
            f"The torque of servos {spans(on)} is on. Take any object out of the hand, then run: "
            f"myoros servos release {bus.port}"
        )
    if hand.geared:
        return Wiring(bus.port, bus.baud, bus.protocol, _zero_joints(bus, hand, free, ask))
    ask("Hold every joint at 0, with the fingers straight, and slacken all tendons a little.")
    offsets = hand.tendon_map @ np.zeros(len(hand.joints)).clip(hand.lower, hand.upper)
    tendons = {}
    for name, offset in zip(hand.motors, offsets, strict=True):
        turn = f"Turn the pulley of {name} by hand until its tendon is just taut."
        back = f"Slacken the tendon of {name} by 10° of its pulley or more."
        servo, sign, taut = _watch(bus, free, turn, back, ask)
        free.remove(servo)
        zero = round(taut - sign * offset / servo.model.radians_per_tick)
        tendons[name] = Tendon(servo.id, zero, sign)
    return Wiring(bus.port, bus.baud, bus.protocol, tendons)


def _zero_joints(
    bus: Bus, hand: Hand, free: list[Servo], ask: Callable[[str], object]
) -> dict[str, Tendon]:
    """One posture gives every zero. Then each joint is moved, to find its servo and direction."""
    if (hand.radians != 1).any():
        raise UserError("A servo moves a sliding joint through a gear. Give it as `tendons`.")
    straight = np.zeros(len(hand.joints)).clip(hand.lower, hand.upper)
    bent = zip(hand.joints, np.degrees(straight), strict=True)
    others = "".join(f", but {name} at {it:.0f}°" for name, it in bent if it)
    ask(f"Hold every joint at 0, as the description has it{others}.")
    zeros = {servo.id: _read(bus, servo).position for servo in free}
    closing = sum(it.direction for it in hand.synergies.values()) + np.zeros(len(straight))
    joints = {}
    for at, name in enumerate(hand.joints):
        way = -1 if closing[at] < 0 or straight[at] == hand.upper[at] else 1
        told = (
            "as it moves in a grasp"
            if way * closing[at] > 0
            else f"as its angle {'grows' if way > 0 else 'falls'} under Grasps"
        )
        turn = f"Turn only the joint {name} by 10° or more, {told}."
        servo, sign, _ = _watch(bus, free, turn, f"Turn the joint {name} back.", ask)
        free.remove(servo)
        zero = zeros[servo.id] - way * sign * straight[at] / servo.model.radians_per_tick
        joints[name] = Tendon(servo.id, round(zero), way * sign)
    return joints


def _watch(
    bus: Bus, servos: list[Servo], instruction: str, back: str, ask: Callable[[str], object]
) -> tuple[Servo, int, int]:
    """The servo that was turned, which way, and to where."""
    before = [_read(bus, servo).position for servo in servos]
    while True:
        ask(instruction)
        after = [_read(bus, servo).position for servo in servos]
        turns = [
            _turn(servo, end - start)
            for servo, start, end in zip(servos, before, after, strict=True)
        ]
        moved = [index for index, turn in enumerate(turns) if abs(turn) >= _LEAST_TURN]
        if len(moved) == 1:
            (index,) = moved
            return servos[index], 1 if turns[index] > 0 else -1, after[index]
        ask(
            (f"Servos {spans(servos[it].id for it in moved)} moved." if moved else "None moved.")
            + f" {back}"
        )
        before = [_read(bus, servo).position for servo in servos]


def _turn(servo: Servo, ticks: int) -> float:
    """The short way round, as a position may wrap."""
    half = servo.ticks_per_turn / 2
    return ((ticks + half) % (2 * half) - half) * servo.model.radians_per_tick


def _read(bus: Bus, servo: Servo) -> Reading:
    if reading := servo.read(bus, attempts=5):
        return reading
    raise UserError(f"Servo {servo.id} has stopped answering. Check its cable, and start again.")
