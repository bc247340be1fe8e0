"""An arm that is not the LWR 4, and a stand-in for its ros2_control and Servo nodes."""

import time

import numpy as np
from geometry_msgs.msg import TwistStamped
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from arm_controller.controller import damped_solve

_SIX = [  # Name, offset, roll-pitch-yaw, axis, kind.
    ("pan", "0 0 0.16", "0 0 0", "0 0 1", "revolute"),
    ("lift", "0 0.13 0", "0 0.4 0", "0 1 0", "revolute"),
    ("elbow", "0.42 -0.12 0", "0 0 0", "0 1 0", "revolute"),
    ("wrist_1", "0.39 0 0", "0 0.3 0", "0 1 0", "revolute"),
    ("wrist_2", "0 0.11 0", "0 0 0", "0 0 1", "revolute"),
    ("wrist_3", "0 0 0.1", "0.1 0 0", "0 1 0", "continuous"),
]
_SCARA = [
    ("shoulder", "0 0 0.4", "0 0 0", "0 0 1", "revolute"),
    ("elbow", "0.35 0 0", "0 0 0", "0 0 1", "revolute"),
    ("quill", "0.3 0 -1.4", "0 0 0", "0 0 1", "prismatic"),
    ("roll", "0 0 -0.05", "0 0 0", "0 0 1", "revolute"),
]


def _urdf(joints):
    """Two fingers hang on the last link, so the arm's end has to be found."""
    rows = [(f"link{n}", f"link{n + 1}", *joint) for n, joint in enumerate(joints)]
    rows += [
        (f"link{len(joints)}", side, side, "0 0 0.1", "0 0 0", "1 0 0", "prismatic")
        for side in ("left", "right")
    ]
    parts = [
        f'<link name="{child}"/><joint name="{name}" type="{kind}"><parent link="{parent}"/>'
        f'<child link="{child}"/><origin xyz="{offset}" rpy="{turn}"/><axis xyz="{axis}"/>'
        '<limit lower="-2.8" upper="2.8" velocity="2" effort="100"/></joint>'
        for parent, child, name, offset, turn, axis, kind in rows
    ]
    return f'<robot name="other"><link name="link0"/>{"".join(parts)}</robot>'


SIX_JOINTS, SCARA = _urdf(_SIX), _urdf(_SCARA)


class MockArm:
    """Reports its joints in reverse order, as a broadcaster may, and obeys all three topics."""

    def __init__(self, node, chain, namespace):
        self.chain, self.joints = chain, chain.posture()
        self.commands, self.stuck, self.silent = [], False, False
        self._twist, self._moved_at = np.zeros(6), time.monotonic()
        self._states = node.create_publisher(JointState, f"{namespace}/joint_states", 10)
        for kind, topic in [
            (Float64MultiArray, "forward_position_controller/commands"),
            (JointTrajectory, "joint_trajectory_controller/joint_trajectory"),
            (TwistStamped, "servo_node/delta_twist_cmds"),
        ]:
            node.create_subscription(kind, f"{namespace}/{topic}", self._obey, 100)
        node.create_timer(0.02, self._report)

    @property
    def place(self):
        return self.chain.forward(self.joints)[:3, 3]

    def _obey(self, command):
        self.commands.append(command)
        if isinstance(command, TwistStamped):
            parts = command.twist.linear, command.twist.angular
            self._twist = np.array([[it.x, it.y, it.z] for it in parts]).ravel()
        elif self.stuck:
            return
        elif isinstance(command, JointTrajectory):
            self.joints = self.chain.pick(command.joint_names, command.points[0].positions)
        else:
            self.joints = np.array(command.data)

    def _report(self):
        seconds, self._moved_at = time.monotonic() - self._moved_at, time.monotonic()
        if self._twist.any() and not self.stuck:
            jacobian = self.chain.pose_and_jacobian(self.joints)[1]
            self.joints = self.joints + damped_solve(jacobian, self._twist * min(seconds, 0.1), 0)
        if not self.silent:
            names, joints = self.chain.names[::-1], self.joints[::-1].tolist()
            self._states.publish(JointState(name=names, position=joints))
