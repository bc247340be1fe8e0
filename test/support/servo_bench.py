"""Emulated servos, wired to a hand, and what arrives on their wire."""

import time
from typing import NamedTuple

import numpy as np

from synergy_controller.servos import packets
from synergy_controller.servos.wiring import Tendon, Wiring


def wire_up(chain, hand):
    """Every other tendon is wound the other way round."""
    tendons = {
        name: Tendon(number, round(servo.position), 1 if number % 2 else -1)
        for name, (number, servo) in zip(hand.motors, chain.servos.items(), strict=True)
    }
    return Wiring(chain.port.path, chain.baud, chain.protocol, tendons)


class Write(NamedTuple):
    at: float
    address: int
    goals: tuple
    gains: tuple
    torques: tuple


class Wire:
    """The servos' registers after each sync write."""

    def __init__(self, chain, clock=time.monotonic):
        self.writes, self.sizes = [], []
        self._chain, self._clock = chain, clock
        chain.on_instruction = self._note

    def registers(self, name):
        return tuple(servo[name] for servo in self._chain.servos.values())

    def largest_step(self):
        """In rad."""
        steps = np.abs(np.diff([write.goals for write in self.writes], axis=0))
        return steps.max() * self._chain.servos[1].model.radians_per_tick

    def _note(self, instruction):
        self.sizes.append(instruction.size)
        if instruction.code != packets.READ:
            registers = map(self.registers, ("goal", "gain", "torque"))
            self.writes.append(Write(self._clock(), instruction.parameters[0], *registers))
