"""Simulated muscles behind regulators that follow with a first-order lag."""

import math

import numpy as np

from pam_valve_driver.robot import MuscleRobot


class SimulatedMuscles:
    def __init__(self, robot: MuscleRobot) -> None:
        self._robot = robot
        self._setpoints = self.pressures = np.zeros(len(robot.muscles))

    def follow(self, goal: np.ndarray, seconds: float) -> np.ndarray:
        """The limits of the real driver hold here too."""
        if seconds > 0:
            self._setpoints = self._robot.toward(self._setpoints, goal, seconds)
            remains = math.exp(-seconds / self._robot.lag)
            self.pressures = self._setpoints + (self.pressures - self._setpoints) * remains
        return self.pressures
