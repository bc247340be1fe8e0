"""Gesture → target → pressures, within the robot's limits."""

from collections.abc import Sequence

import numpy as np

from emg_processing.takes import is_rest
from emg_runtime.errors import UserError
from pam_valve_driver.robot import MuscleRobot


class PressureController:
    """The muscles stay at a target until the next gesture. With none, at their safe pressure."""

    def __init__(self, robot: MuscleRobot, select: Sequence[str], safe: np.ndarray) -> None:
        self._robot, self._safe = robot, safe
        pairs = [pair.partition("=") for pair in select]
        self._wanted = {gesture.strip(): target.strip() for gesture, _, target in pairs}
        if wrong := [it for it in self._wanted.values() if it not in robot.targets]:
            raise UserError(
                f"`select` names the target {wrong[0]!r}, but the robot has: "
                f"{', '.join(robot.targets)}. Write GESTURE=TARGET."
            )
        self.select = self._wanted
        self.target, self.pressures = "", safe

    def follow_classes(self, classes: Sequence[str]) -> bool:
        """Return False if `select` names none of them: they then take the targets in order."""
        named = bool(set(classes) & set(self._wanted))
        gestures = [name for name in classes if not is_rest(name)]
        in_order = dict(zip(gestures, self._robot.targets, strict=False))
        self.select = self._wanted if named else in_order
        return named

    def step(self, gesture: str, seconds: float) -> np.ndarray:
        self.target = self.select.get(gesture, self.target)
        goal = self._robot.targets[self.target] if self.target else self._safe
        self.pressures = self._robot.toward(self.pressures, goal, seconds)
        return self.pressures

    def retreat(self, seconds: float) -> np.ndarray:
        """Forget the target, so that enabling alone never moves the robot."""
        self.target = ""
        return self.step("", seconds)
