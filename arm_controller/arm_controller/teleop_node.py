"""Turns emg/axes into arm/command, and marks episodes."""

import time
from functools import partial

import numpy as np
from emg_msgs.msg import Axes, Episode
from scipy.spatial.transform import Rotation
from sensor_msgs.msg import Imu
from std_srvs.srv import Trigger

from arm_controller.commanding import LONGEST_STEP, CommandingNode
from arm_controller.poses import pose_from
from arm_controller.teleop import Teleop, TeleopSettings
from emg_runtime.safety.guard import STALE_AFTER
from emg_runtime.safety.guarded import covered


class TeleopNode(CommandingNode):
    paces = True

    def setup(self) -> None:
        super().setup()
        self._teleop = Teleop(self.settings(TeleopSettings))
        self._band: Rotation | None = None
        self._band_at, self._episode = 0.0, Episode()
        self._marks = self.publisher("study/episode")
        self.subscribe("emg/axes", self._on_axes)
        if self._teleop.settings.clutch:
            self.subscribe("emg/imu", self._on_imu)
        for mark in ("start", "keep", "discard"):
            self.create_service(Trigger, f"episode/{mark}", partial(self._on_mark, mark))

    def on_hold(self) -> None:
        self._teleop.declutch()
        super().on_hold()

    def _on_imu(self, imu: Imu) -> None:
        turn = imu.orientation
        pose = pose_from((0, 0, 0), (turn.x, turn.y, turn.z, turn.w))
        self._band = None if pose is None else Rotation.from_matrix(pose[:3, :3])
        self._band_at = time.monotonic()

    def _on_axes(self, axes: Axes) -> None:
        self.tick = axes.tick
        doubt = "" if np.isfinite(axes.values).all() else "an axis is not finite"
        if self.may_move(axes.tick, doubt or self.doubt()) and (arm := self.following_arm()):
            band = self._band if time.monotonic() - self._band_at < STALE_AFTER else None
            values = dict(zip(axes.names, axes.values, strict=False))
            self._teleop.step(arm, values, min(covered(axes.tick), LONGEST_STEP), band)
            self.command(arm)
        elif self.arm:
            self._teleop.declutch()
            self.arm.hold()

    def _on_mark(
        self, mark: str, _: Trigger.Request, response: Trigger.Response
    ) -> Trigger.Response:
        number, begun = self._episode.number, self._episode.mark == "start"
        if begun == (mark == "start"):
            response.message = (
                "Keep or discard this episode first." if begun else "Start one first."
            )
            return response
        self._episode = Episode(tick=self.tick, number=number + (not begun), mark=mark)
        self._marks.publish(self._episode)
        response.success, response.message = True, f"Episode {self._episode.number}: {mark}."
        return response
