"""A simulated arm with no physics: each joint goes to its goal as fast as the URDF allows."""

import numpy as np

from arm_controller.simulated import SimulatedArm


class SimArmNode(SimulatedArm):
    def setup(self) -> None:
        super().setup()
        self._joints = self.goal

    def advance(self, seconds: float) -> np.ndarray:
        most = self.chain.speeds * seconds
        self._joints = self._joints + np.clip(self.goal - self._joints, -most, most)
        return self._joints
