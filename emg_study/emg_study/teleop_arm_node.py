"""A simulated arm with a gripper, with or without physics. It follows arm/command."""

import math

import numpy as np
from emg_msgs.msg import ArmCommand
from sensor_msgs.msg import JointState
from visualization_msgs.msg import Marker, MarkerArray

from arm_controller.chain import urdf_path
from arm_controller.sim_arm_node import SimArmNode
from arm_controller.teleop import JAW, JAW_TRAVEL
from emg_study.twin.table_top import CUBE, TABLE, TableTop


class TeleopArmNode(SimArmNode):
    paces = True
    lead = 0.2

    def setup(self) -> None:
        super().setup()
        arm = self.setting("arm", "sim", "twin: physics, with a cube.", choices=("sim", "twin"))
        urdf = urdf_path(self.get_parameter("urdf").value)
        self._twin = TableTop(urdf, self.chain, self.goal) if arm == "twin" else None
        self._jaw = self._jaw_goal = 0.0
        self._jaws, self._markers = self.publisher("joint_states"), self.publisher("markers")
        self.every(0.05, self._show)

    def on_command(self, command: ArmCommand) -> None:
        goal = dict(zip(command.names, command.position, strict=False)).get(JAW, math.nan)
        if math.isfinite(goal):
            self._jaw_goal = min(max(goal, 0.0), JAW_TRAVEL)
        super().on_command(command)

    def advance(self, seconds: float) -> np.ndarray:
        if not self._twin:
            self._jaw = self._jaw_goal
            return super().advance(seconds)
        joints = self._twin.advance(np.append(self.goal, self._jaw_goal), seconds)
        self._jaw = float(joints[-1])
        return joints[:-1]

    def _show(self) -> None:
        state = JointState(name=[JAW], position=[self._jaw])
        state.header.stamp = self.get_clock().now().to_msg()
        self._jaws.publish(state)
        if twin := self._twin:
            table = self._box("table", TABLE, (0.7, 0.7, 0.7), twin.table, np.eye(4)[0])
            cube = self._box("cube", CUBE, (1.0, 0.6, 0.1), *twin.cube)
            self._markers.publish(MarkerArray(markers=[table, cube]))

    def _box(
        self, name: str, size: np.ndarray, rgb: tuple[float, ...], at: np.ndarray, turn: np.ndarray
    ) -> Marker:
        box = Marker(ns=name, type=Marker.CUBE)
        box.header.frame_id, pose = self.chain.robot.root, box.pose
        box.scale.x, box.scale.y, box.scale.z = size.tolist()
        box.color.r, box.color.g, box.color.b, box.color.a = *rgb, 1.0
        pose.position.x, pose.position.y, pose.position.z = at.tolist()
        quaternion = pose.orientation
        quaternion.w, quaternion.x, quaternion.y, quaternion.z = turn.tolist()
        return box
