"""Follows hand/command with simulated motors, and publishes joint_states."""

import time

import numpy as np
from emg_msgs.msg import HandCommand
from sensor_msgs.msg import JointState

from emg_runtime.guarded import covered
from emg_runtime.messages import doubles
from emg_runtime.node import ERROR, RigNode
from synergy_controller.hand import load_hand
from synergy_controller.sim_motors import SimulatedMotors


class SimMotorsNode(RigNode):
    def setup(self) -> None:
        hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        rate = self.setting("rate", 20.0, "Joint states per second.", (1, 500))
        self._motors, self._names = SimulatedMotors(hand), hand.joints
        self._moved_at, self._signal_seconds = time.monotonic(), 0.0
        self._states = self.publisher("joint_states")
        self.subscribe("hand/command", self._on_command)
        self.every(1 / rate, self._advance)

    def _on_command(self, command: HandCommand) -> None:
        goals = np.array(command.motor_position), np.array(command.motor_stiffness)
        if not self._motors.command(*goals):
            self.report("command", ERROR, "Ignored a hand/command that does not fit this hand.")
        elif not command.holding:
            self._signal_seconds += covered(command.tick)

    def _advance(self) -> None:
        now = time.monotonic()
        # In a fast replay, the signal's time is the one that counts.
        joints = self._motors.advance(max(now - self._moved_at, self._signal_seconds))
        self._moved_at, self._signal_seconds = now, 0.0
        state = JointState(name=self._names, position=doubles(joints))
        state.header.stamp = self.get_clock().now().to_msg()
        self._states.publish(state)
