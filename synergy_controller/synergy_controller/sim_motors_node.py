"""Follows hand/command with simulated motors, and publishes joint_states."""

import time

import numpy as np
from emg_msgs.msg import HandCommand
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import ERROR, RigNode
from emg_runtime.safety.guarded import covered
from synergy_controller.hand import load_hand
from synergy_controller.sim_motors import SimulatedMotors


class SimMotorsNode(RigNode):
    def setup(self) -> None:
        hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        rate = self.setting("rate", 20.0, "Joint states per second.", (1, 500))
        self._motors, self._state = SimulatedMotors(hand), JointState(name=hand.joints)
        self._moved_at = time.monotonic()
        self._newest, self._commands = b"", 0
        self._states = self.publisher("joint_states")
        self.subscribe("hand/command", self._on_command, raw=True)  # Only the newest is read.
        self.every(1 / rate, self._advance)

    def _on_command(self, command: bytes) -> None:
        self._newest, self._commands = command, self._commands + 1

    def _take_command(self) -> float:
        """Return the seconds of signal that have passed."""
        count, self._commands = self._commands, 0
        if not count:
            return 0.0
        command = deserialize_message(self._newest, HandCommand)
        if not self._motors.command(
            np.array(command.motor_position), np.array(command.motor_stiffness)
        ):
            self.report("command", ERROR, "Ignored a hand/command that does not fit this hand.")
            return 0.0
        return 0.0 if command.holding else count * covered(command.tick)

    def _advance(self) -> None:
        now = time.monotonic()
        # In a fast replay, the signal's time is the one that counts.
        joints = self._motors.advance(max(now - self._moved_at, self._take_command()))
        self._moved_at, self._state.position = now, doubles(joints)
        self._state.header.stamp = self.get_clock().now().to_msg()
        self._states.publish(self._state)
