"""Named joint goals as the messages that an arm's or a hand's own controller takes."""

import re
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from builtin_interfaces.msg import Duration, Time
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from emg_runtime.errors import UserError
from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import OK, WARN, RigNode

PERIOD = 0.01  # Seconds from one message to the next.
_PATIENCE = 2.0  # Seconds for a controller's parameters to be found, once it listens.


class Output:
    topic: str
    type: type
    sets_joints = True

    def move(self, goal: np.ndarray, velocity: np.ndarray, measured: np.ndarray, now: Time) -> Any:
        raise NotImplementedError

    def stop(self, now: Time) -> Any:
        """The message that stops the robot. None if silence does."""
        return None


class PositionOutput(Output):
    """A forward position controller takes bare numbers, in the order of its own `joints`."""

    topic, type = "forward_position_controller/commands", Float64MultiArray

    def __init__(self, names: Sequence[str], order: Sequence[str]) -> None:
        self.names, self.given = list(names), list(order)
        self.arrange(order or names)

    def arrange(self, order: Sequence[str]) -> None:
        if sorted(order) != sorted(self.names):
            raise UserError(f"`joints` must list each of {', '.join(self.names)} once.")
        self._order = [self.names.index(name) for name in order]

    def move(self, goal: np.ndarray, velocity: np.ndarray, measured: np.ndarray, now: Time) -> Any:
        return Float64MultiArray(data=doubles(goal[self._order]))


class TrajectoryOutput(Output):
    """Two points with no velocities, as a moving last point is rejected. A stamp of 0 means now.

    The controller may start each message from the measured position, and runs the last to its end.
    With a first point at time 0, neither matters: it is told exactly the goals, and no more.
    """

    topic, type = "joint_trajectory_controller/joint_trajectory", JointTrajectory

    def __init__(self, names: Sequence[str]) -> None:
        self._names = list(names)
        self._last: np.ndarray | None = None

    def move(self, goal: np.ndarray, velocity: np.ndarray, measured: np.ndarray, now: Time) -> Any:
        before, self._last = goal if self._last is None else self._last, goal
        later = Duration(nanosec=round(PERIOD * 1e9))
        points = [
            JointTrajectoryPoint(positions=doubles(before)),
            JointTrajectoryPoint(positions=doubles(goal), time_from_start=later),
        ]
        return JointTrajectory(joint_names=self._names, points=points)

    def stop(self, now: Time) -> Any:
        self._last = None


class JointStateOutput(Output):
    """For a maker's own node. Some ignore the names, and count from another zero."""

    topic, type = "joint_commands", JointState

    def __init__(self, names: Sequence[str], order: Sequence[str], offset: float = 0.0) -> None:
        self._bare, self._names = PositionOutput(names, order), list(order or names)
        self._offset = offset

    def move(self, goal: np.ndarray, velocity: np.ndarray, measured: np.ndarray, now: Time) -> Any:
        position = self._bare.move(goal + self._offset, velocity, measured, now).data
        message = JointState(name=self._names, position=position)
        message.header.stamp = now
        return message


class Controller:
    """The far end of an output. It is asked for its joint order whenever it appears."""

    def __init__(self, node: RigNode, output: Output, prefix: str) -> None:
        topic = ros_name(
            node, "topic", "Of the controller, in its namespace. Empty: the usual one."
        )
        topic = topic if topic.startswith("/") else prefix + (topic or output.topic)
        self._node, self._commands = node, node.create_publisher(output.type, topic, 1)
        self._bare = output if isinstance(output, PositionOutput) else None
        self._asking = self._problem = ""
        self._listens_since: float | None = None
        self._answer: Any = None
        self._asked_at, self._answered = 0.0, False
        if self._bare:
            self._owner = self._commands.topic_name.rpartition("/")[0]
            self._asking = self._problem = f"{self._owner} has not yet told the order of its joints"
            self._client = node.create_client(GetParameters, f"{self._owner}/get_parameters")
            node.every(0.1, self._ask)

    def publish(self, message: Any) -> None:
        self._commands.publish(message)

    def doubt(self) -> str:
        """Why nothing may be sent just now."""
        if not self._commands.get_subscription_count():
            return f"no controller listens on {self._commands.topic_name}"
        return self._problem

    def _ask(self) -> None:
        now = time.monotonic()
        if not self._commands.get_subscription_count():  # The next one may have another order.
            self._listens_since, self._problem, self._answered = None, self._asking, False
            return
        self._listens_since = self._listens_since or now
        if self._answered:
            return
        if self._answer and self._answer.done():
            values, self._answer, self._answered = self._answer.result().values, None, True
            self._take(list(values[0].string_array_value) if values else [])
        elif self._client.service_is_ready():
            if now - self._asked_at > _PATIENCE:
                self._answer = self._client.call_async(GetParameters.Request(names=["joints"]))
                self._asked_at = now
        elif now - self._listens_since > _PATIENCE:
            self._take([])

    def _take(self, order: list[str]) -> None:
        assert self._bare
        names, given, self._problem = self._bare.names, self._bare.given, ""
        if sorted(order) == sorted(names):
            self._bare.arrange(order)
            self._node.report("order", OK, f"From {self._owner}.")
        elif order:
            self._problem = (
                f"{self._owner} has the joints {', '.join(order)}, not {', '.join(names)}"
            )
        elif not given:
            guess = f"{self._owner} tells no joint order, so it gets {', '.join(names)}."
            self._node.report("order", WARN, f"{guess} If that is wrong, set `joints`.")


def ros_name(node: RigNode, setting: str, about: str) -> str:
    """Declare a setting that is a topic or a namespace."""
    name = node.setting(setting, "", about)
    if not re.fullmatch(r"/?([A-Za-z_]\w*(/[A-Za-z_]\w*)*)?", name, re.ASCII):
        raise UserError(f"{setting} is {name!r}, which is no ROS name. Write it like /lbr.")
    return name
