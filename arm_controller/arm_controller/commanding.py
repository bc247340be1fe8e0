"""The base of the nodes that publish arm/command."""

import time

import numpy as np
from emg_msgs.msg import ArmCommand, Tick
from sensor_msgs.msg import JointState

from arm_controller.controller import ArmController, ArmSettings, check_settings
from arm_controller.described import JOINTS_STALE_AFTER, declare_chain
from arm_controller.poses import length
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.guard import NOT_ENABLED
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode

LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the arm jump.
_FOLLOWING_ERROR = 0.08  # m between a real tool and its goal.
_MOVED = 0.002  # rad. Less is noise; more, and someone has moved the stopped arm.


class CommandingNode(GuardedNode):
    """`arm` starts from the measured joints, and is None until they come."""

    def setup(self) -> None:
        self.chain, self.limits = declare_chain(self), self.settings(ArmSettings)
        self.axes, _ = check_settings(self.limits)
        kind = self.setting("arm", "sim", "real: start disabled, and watch that the arm follows.")
        self._real, self._has_moved = kind == "real", False
        if self._real:
            self.guard.stop(NOT_ENABLED)
        self.arm: ArmController | None = None
        self.tick = Tick()
        self._measured, self._measured_at = np.empty(0), 0.0
        self._commands = self.publisher("arm/command")
        self.subscribe("joint_states", self._on_joints)

    def summary(self) -> str:
        limit = self.arm.limit if self.arm else ""
        return f"arm at {limit}" if limit else ""

    def on_hold(self) -> None:
        self.tick.doubt, self.tick.period = self.guard.hold, WATCH_PERIOD
        if not (arm := self.arm):
            return
        arm.hold()
        if self._real and self.guard.latched and np.abs(self._measured - arm.joints).max() > _MOVED:
            arm.restart(self._measured)
            if not self._has_moved:  # The workspace lies round the place where it is enabled.
                arm = self.arm = ArmController(self.chain, self._measured, self.limits)
        self.command(arm)

    def doubt(self) -> str:
        """Why the arm must not move just now."""
        unseen = self._real and time.monotonic() - self._measured_at > JOINTS_STALE_AFTER
        if unseen or not self.arm:
            return f"no joint_states of {', '.join(self.chain.names)}; check urdf and arm_namespace"
        return ""

    def following_arm(self) -> ArmController | None:
        """The arm, to move it by a step. A real one that has fallen behind is stopped instead."""
        arm = self.arm
        assert arm
        if self._real:
            behind = length((arm.pose - self.chain.forward(self._measured))[:3, 3])
            if behind > _FOLLOWING_ERROR:
                self.guard.stop("the arm does not follow; check that its controller is active")
                self.on_hold()
                return None
        self._has_moved = True
        return arm

    def command(self, arm: ArmController) -> None:
        self._commands.publish(
            ArmCommand(
                tick=self.tick,
                holding=bool(self.tick.doubt),
                names=self.chain.names,
                position=doubles(arm.joints),
                velocity=doubles(arm.velocity),
            )
        )

    def _on_joints(self, state: JointState) -> None:
        if self.arm and not self._real:
            return
        joints = self.chain.pick(state.name, state.position)
        if joints is not None:
            self._measured, self._measured_at = joints, time.monotonic()
            self.arm = self.arm or ArmController(self.chain, joints, self.limits)
