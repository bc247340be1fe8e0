"""Follows pam/pressure with simulated muscles, and publishes pam/state and joint_states."""

import numpy as np
from emg_msgs.msg import Pressure

from emg_runtime.ros.node import ERROR, RigNode
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.guarded import WATCH_PERIOD, covered
from pam_valve_driver.robot import PASCALS_PER_BAR, load_robot
from pam_valve_driver.sim_muscles import SimulatedMuscles
from pam_valve_driver.states import StatePublisher

_STATE_PERIOD = 0.039  # Of the signal's time, which is also the muscles'.


class SimMusclesNode(RigNode):
    def setup(self) -> None:
        robot = load_robot(self.setting("robot", "pam", "A shipped robot, or a robot file."))
        self._muscles, self._states = SimulatedMuscles(robot), StatePublisher(self, robot)
        self._unpublished = 0.0
        self.subscribe("pam/pressure", self._on_command, STREAM)

    def _on_command(self, command: Pressure) -> None:
        goal = np.array(command.pressure) / PASCALS_PER_BAR
        if goal.shape != self._muscles.pressures.shape or not np.isfinite(goal).all():
            self.report("command", ERROR, "Ignored a pam/pressure that does not fit this robot.")
            return
        seconds = (0.0 if command.holding else covered(command.tick)) or WATCH_PERIOD
        pressures = self._muscles.follow(goal, seconds)
        self._unpublished += seconds
        if not self._unpublished < _STATE_PERIOD:
            self._unpublished = 0.0
            self._states.publish(pressures)
