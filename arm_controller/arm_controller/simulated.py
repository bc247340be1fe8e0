"""What the simulated arms share: they follow arm/command and publish joint_states."""

import time

import numpy as np
from emg_msgs.msg import ArmCommand
from sensor_msgs.msg import JointState

from arm_controller.described import declare_chain, declare_start
from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import ERROR, RigNode
from emg_runtime.ros.topics import TOPICS
from emg_runtime.safety.guarded import covered

_IDLE_PERIOD = 0.05
_LONGEST_STEP = 0.25  # Seconds.


class SimulatedArm(RigNode):
    """Its time is the signal's, so a fast replay moves it the same way; in a hold, the wall's."""

    def setup(self) -> None:
        self.chain = declare_chain(self)
        self.goal = self.chain.posture(declare_start(self))
        self.goal_velocity = np.zeros_like(self.goal)
        self._period = 1 / self.setting("rate", 50.0, "Joint states per second.", (1, 1000))
        self._commanded_at, self._unreported = 0.0, 0.0
        self._states = self.publisher("joint_states")
        self.subscribe("arm/command", self.on_command, TOPICS["arm/command"].deep_qos)
        self.every(_IDLE_PERIOD, self._idle)

    def advance(self, seconds: float) -> np.ndarray:
        """Move towards `goal`, and return the joints' positions."""
        raise NotImplementedError

    def on_command(self, command: ArmCommand) -> None:
        if self.paces:
            self.done(command.tick.sample + command.tick.hop, command.tick.rate)
        goal = self.chain.pick(command.names, command.position)
        velocity = self.chain.pick(command.names, command.velocity)
        if goal is None or velocity is None:
            self.report("command", ERROR, "Ignored an arm/command that does not fit this arm.")
            return
        self.goal, self.goal_velocity = np.clip(goal, self.chain.lower, self.chain.upper), velocity
        if not command.holding:
            self._commanded_at = time.monotonic()
            self._run(min(covered(command.tick), _LONGEST_STEP))

    def _idle(self) -> None:
        if time.monotonic() - self._commanded_at > _LONGEST_STEP:
            self.goal_velocity = 0 * self.goal_velocity
            self._run(_IDLE_PERIOD)

    def _run(self, seconds: float) -> None:
        joints = self.advance(seconds)
        self._unreported += seconds
        if self._unreported > 0.99 * self._period:
            self._unreported = 0.0
            state = JointState(name=self.chain.names, position=doubles(joints))
            state.header.stamp = self.get_clock().now().to_msg()
            self._states.publish(state)
