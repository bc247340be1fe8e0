"""An arm that is not the LWR 4, and a stand-in for its ros2_control and Servo nodes."""

import time
from collections import deque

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


def _urdf(joints, fingers=("left", "right")):
    """Two fingers hang on the last link, so the arm's end has to be found."""
    rows = [(f"link{n}", f"link{n + 1}", *joint) for n, joint in enumerate(joints)]
    rows += [
        (f"link{len(joints)}", side, side, "0 0 0.1", "0 0 0", "1 0 0", "prismatic")
        for side in fingers
    ]
    parts = [
        f'<link name="{child}"/><joint name="{name}" type="{kind}"><parent link="{parent}"/>'
        f'<child link="{child}"/><origin xyz="{offset}" rpy="{turn}"/><axis xyz="{axis}"/>'
        '<limit lower="-2.8" upper="2.8" velocity="2" effort="100"/></joint>'
        for parent, child, name, offset, turn, axis, kind in rows
    ]
    return f'<robot name="other"><link name="link0"/>{"".join(parts)}</robot>'


SIX_JOINTS, SIX_JOINTS_WITH_FLANGE, SCARA = _urdf(_SIX), _urdf(_SIX, ()), _urdf(_SCARA)


class TrajectoryController:
    """ros2_control's joint_trajectory_controller, for points with positions alone.

    As in its source: a new message starts from the measured joints, unless `from_desired`; each
    cycle commands the trajectory one period ahead; and the last message runs to its end.
    """

    PERIOD = 0.01

    def __init__(self, joints, from_desired=False):
        self.command, self._from_desired = joints, from_desired
        self._message = self._knots = None

    def receive(self, times, points):
        assert all(np.diff(times) > 0), "The controller rejects this message."
        self._message = list(times), list(points)

    def update(self, now, measured):
        if self._message:
            (times, points), self._message = self._message, None
            if times[0] > 0:
                times, points = (
                    [0, *times],
                    [self.command if self._from_desired else measured, *points],
                )
            self._knots = now + np.array(times), np.array(points)
        if self._knots:
            times, points = self._knots
            self.command = np.array([np.interp(now + self.PERIOD, times, it) for it in points.T])
        return self.command


def times_of(trajectory):
    return [it.time_from_start.sec + it.time_from_start.nanosec / 1e9 for it in trajectory.points]


class MockArm:
    """Obeys all three topics. It reports its joints `lag` cycles late, and in reverse order."""

    def __init__(self, node, chain, namespace, lag=1, from_desired=False):
        self.chain, self._lag, self._from_desired = chain, lag, from_desired
        self.commands, self.stuck, self.silent = [], False, False
        self.places = []  # Of the tool, as commanded in each cycle.
        self.put(chain.posture())
        self._twist, self._moved_at, self._cycles = np.zeros(6), time.monotonic(), 0
        self._states = node.create_publisher(JointState, f"{namespace}/joint_states", 10)
        for kind, topic in [
            (Float64MultiArray, "forward_position_controller/commands"),
            (JointTrajectory, "joint_trajectory_controller/joint_trajectory"),
            (TwistStamped, "servo_node/delta_twist_cmds"),
        ]:
            node.create_subscription(kind, f"{namespace}/{topic}", self._obey, 100)
        node.create_timer(TrajectoryController.PERIOD, self._cycle)

    @property
    def place(self):
        return self.chain.forward(self.joints)[:3, 3]

    def put(self, joints):
        """As if moved by hand."""
        self._controller = TrajectoryController(joints, self._from_desired)
        self.joints, self._history = joints, deque([joints], maxlen=self._lag)

    def _obey(self, command):
        self.commands.append(command)
        if isinstance(command, TwistStamped):
            parts = command.twist.linear, command.twist.angular
            self._twist = np.array([[it.x, it.y, it.z] for it in parts]).ravel()
        elif isinstance(command, JointTrajectory):
            points = [self.chain.pick(command.joint_names, it.positions) for it in command.points]
            self._controller.receive(times_of(command), points)
        else:
            self._controller.command = np.array(command.data)

    def _cycle(self):
        seconds, self._moved_at = time.monotonic() - self._moved_at, time.monotonic()
        controller, self._cycles = self._controller, self._cycles + 1
        if self._twist.any():
            jacobian = self.chain.pose_and_jacobian(self.joints)[1]
            controller.command = self.joints + damped_solve(
                jacobian, self._twist * min(seconds, 0.1), 0
            )
        if not self.stuck:
            self.joints = controller.update(self._cycles * controller.PERIOD, self._history[0])
        self._history.append(self.joints)
        self.places.append(self.place)
        if not self.silent and self._cycles % 2:
            names, joints = self.chain.names[::-1], self._history[0][::-1].tolist()
            self._states.publish(JointState(name=names, position=joints))
