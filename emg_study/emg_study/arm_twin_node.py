"""Follows arm/command with the arm's physics twin, and publishes joint_states."""

import numpy as np

from arm_controller.chain import urdf_path
from arm_controller.simulated import SimulatedArm
from emg_study.twin.arm import ArmTwin, Impedance


class ArmTwinNode(SimulatedArm):
    paces = True
    lead = 0.2

    def setup(self) -> None:
        super().setup()
        urdf = urdf_path(self.get_parameter("urdf").value)
        self._twin = ArmTwin(urdf, self.chain, self.goal, self.settings(Impedance))

    def advance(self, seconds: float) -> np.ndarray:
        return self._twin.advance(self.goal, self.goal_velocity, seconds)
