"""Gesture → target → pressures, within the robot's limits."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.safety.engagement import Machine
from pam_valve_driver.robot import MuscleRobot


class PressureController(Machine):
    """The muscles stay at a target until the next gesture. With none, at their safe pressure."""

    def __init__(self, robot: MuscleRobot, select: Sequence[str], safe: np.ndarray) -> None:
        super().__init__()
        self._robot, self._safe = robot, safe
        pairs = [pair.partition("=") for pair in select]
        self.select = {gesture.strip(): target.strip() for gesture, _, target in pairs}
        if wrong := [it for it in self.select.values() if it not in robot.targets]:
            raise UserError(
                f"`select` names the target {wrong[0]!r}, but the robot has: "
                f"{', '.join(robot.targets)}. Write GESTURE=TARGET."
            )
        self.target, self.pressures = "", safe

    def choose(self, gesture: str, relaxed: bool, seconds: float) -> None:
        """Take one decision. A gesture with no stated target does nothing."""
        self.hear(gesture)
        if self.engagement.step(relaxed, gesture in self.select, seconds):
            self.target = self.select.get(gesture, self.target)

    def advance(self, seconds: float) -> np.ndarray:
        goal = self._robot.targets[self.target] if self.target else self._safe
        self.pressures = self._robot.toward(self.pressures, goal, seconds)
        return self.pressures

    def on_stop(self) -> None:
        """Forget the target, so that enabling alone never moves the robot."""
        self.target = ""

    def memory(self) -> Any:
        return [self.target, self.pressures.tolist()]

    def restore(self, memory: Any) -> None:
        if memory[0] in ("", *self._robot.targets) and len(memory[1]) == len(self._safe):
            self.target, self.pressures = memory[0], np.array(memory[1])
