"""Ends an overload shutdown on protocol 2, where only a reboot or a power cycle does."""

import time
from collections.abc import Sequence

from synergy_controller.servos.bus import Bus
from synergy_controller.servos.models import NEW, OVERLOADED
from synergy_controller.servos.motor import Motor

_BOOT_SECONDS = 1.5


def reboot_overloaded(bus: Bus, motors: Sequence[Motor]) -> str:
    """Call it only when the user enables. Return what went wrong, or nothing.

    Such a servo is limp already, and comes back with its torque off, so nothing moves.
    """
    waiting = [it for it in motors if _only_overloaded(it)] if bus.protocol == 2 else []
    for motor in waiting:
        bus.reboot(motor.servo.id)
    deadline = time.monotonic() + _BOOT_SECONDS
    while waiting and time.monotonic() < deadline:
        for motor in motors:  # The others must hear something, or their watchdogs ease the grip.
            reading = motor.servo.read(bus)
            motor.reading = reading or motor.reading
            if reading and not reading.errors and motor in waiting:
                waiting.remove(motor)
    return f"{waiting[0]} did not recover by a reboot: switch it off and on" if waiting else ""


def _only_overloaded(motor: Motor) -> bool:
    """A reboot would also wipe the record of any other fault, and a hot servo must rest."""
    tripped = motor.servo.model.table is NEW and list(motor.reading.errors) == [OVERLOADED]
    return tripped and not motor.reading.torque and OVERLOADED in motor.fault()
