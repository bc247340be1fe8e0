"""Follows arm/command and hand/command with physics, over a table with a cube on it."""

import numpy as np
from emg_msgs.msg import HandCommand
from sensor_msgs.msg import JointState

from arm_controller.chain import urdf_path
from arm_controller.simulated import SimulatedArm
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import doubles
from emg_study.twin.markers import scene_markers
from emg_study.twin.outcome import Outcome
from emg_study.twin.table_top import CUBE, table_top
from synergy_controller.hand import load_hand


class TableTwinNode(SimulatedArm):
    paces = True
    lead = 0.2

    def setup(self) -> None:
        super().setup()
        self._hand = load_hand(self.setting("hand", "jaws", "A shipped hand, or a hand file."))
        if (motors := self.setting("motors", "sim", "The rig's. They must be sim.")) != "sim":
            raise UserError(f"arm=twin simulates the hand too. Drop motors={motors}, or arm=twin.")
        urdf = urdf_path(self.get_parameter("urdf").value)
        self._twin = table_top(self._hand, urdf, self.chain, self.goal)
        self._fingers, self._markers = self.publisher("joint_states"), self.publisher("markers")
        self.subscribe("hand/command", self._on_hand)
        self.every(0.05, self._show)

    def advance(self, seconds: float) -> np.ndarray:
        self._twin.carry(self.goal)
        self._twin.advance(seconds)
        return self._twin.positions[: len(self.goal)]

    def _on_hand(self, command: HandCommand) -> None:
        self._twin.command(np.array(command.motor_position), np.array(command.motor_stiffness))

    def _show(self) -> None:
        twin = self._twin
        fingers = twin.positions[len(self.goal) :]
        state = JointState(name=self._hand.joints, position=doubles(fingers))
        state.header.stamp = self.get_clock().now().to_msg()
        self._fingers.publish(state)
        if cube := twin.solid:
            frame = self.chain.robot.root
            self._markers.publish(scene_markers(frame, cube, twin.stands, Outcome(CUBE)))
