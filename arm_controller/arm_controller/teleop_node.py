"""Turns emg/axes into arm/command for an arm with a gripper, and marks episodes."""

import time
from functools import partial

import numpy as np
from emg_msgs.msg import ArmCommand, Axes, Episode, Tick
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import Imu, JointState
from std_srvs.srv import Trigger

from arm_controller.controller import ArmController, ArmSettings, check_settings
from arm_controller.described import declare_chain
from arm_controller.poses import pose_from
from arm_controller.teleop import JAW, JAW_TRAVEL, Teleop, TeleopSettings, check_moves
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.guard import STALE_AFTER
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode, covered

_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the arm jump.


class TeleopNode(GuardedNode):
    paces = True

    def setup(self) -> None:
        self._chain, self._limits = declare_chain(self), self.settings(ArmSettings)
        self._settings = self.settings(TeleopSettings)
        check_settings(self._limits)
        check_moves(self._settings)
        self._teleop: Teleop | None = None
        self._band: Rotation | None = None
        self._tick, self._band_at, self._episode = Tick(), 0.0, Episode()
        self._commands, self._marks = self.publisher("arm/command"), self.publisher("study/episode")
        self.subscribe("joint_states", self._on_joints)
        self.subscribe("emg/axes", self._on_axes)
        if self._settings.clutch:
            self.subscribe("emg/imu", self._on_imu)
        for mark in ("start", "keep", "discard"):
            self.create_service(Trigger, f"episode/{mark}", partial(self._on_mark, mark))

    def summary(self) -> str:
        limit = self._teleop.arm.limit if self._teleop else ""
        return f"arm at {limit}" if limit else ""

    def on_hold(self) -> None:
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        if self._teleop:
            self._teleop.hold()
            self._publish(self._teleop)

    def _on_joints(self, state: JointState) -> None:
        if not self._teleop and (at := self._chain.pick(state.name, state.position)) is not None:
            self._teleop = Teleop(ArmController(self._chain, at, self._limits), self._settings)

    def _on_imu(self, imu: Imu) -> None:
        turn = imu.orientation
        pose = pose_from((0, 0, 0), (turn.x, turn.y, turn.z, turn.w))
        self._band = None if pose is None else Rotation.from_matrix(pose[:3, :3])
        self._band_at = time.monotonic()

    def _on_axes(self, axes: Axes) -> None:
        self._tick, teleop = axes.tick, self._teleop
        doubt = "" if np.isfinite(axes.values).all() else "an axis is not finite"
        if self.may_move(axes.tick, doubt if teleop else "no joint_states of the arm") and teleop:
            band = self._band if time.monotonic() - self._band_at < STALE_AFTER else None
            values = dict(zip(axes.names, axes.values, strict=False))
            teleop.step(values, min(covered(axes.tick), _LONGEST_STEP), band)
            self._publish(teleop)
        elif teleop:
            teleop.hold()

    def _on_mark(
        self, mark: str, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        number, begun = self._episode.number, self._episode.mark == "start"
        if begun == (mark == "start"):
            response.message = (
                "Keep or discard this episode first." if begun else "Start one first."
            )
            return response
        self._episode = Episode(tick=self._tick, number=number + (not begun), mark=mark)
        self._marks.publish(self._episode)
        response.success, response.message = True, f"Episode {self._episode.number}: {mark}."
        return response

    def _publish(self, teleop: Teleop) -> None:
        self._commands.publish(
            ArmCommand(
                tick=self._tick,
                holding=bool(self._tick.doubt),
                names=[*self._chain.names, JAW],
                position=doubles(np.append(teleop.arm.joints, JAW_TRAVEL * teleop.closure)),
                velocity=doubles(np.append(teleop.arm.velocity, 0.0)),
            )
        )
