"""The arm's task: touch an object with the palm. Between trials it takes the arm back."""

import numpy as np
from emg_msgs.msg import ArmCommand, Engagement, TaskState, Tick
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState

from arm_controller.arm_controller_node import REQUEST_LASTS
from arm_controller.described import declare_chain
from arm_controller.poses import length, moved, plane_axes, pose_error, quaternion_of
from emg_runtime.safety.engagement import GESTURE, SLEEP, START, STOP
from emg_study.reaching.arenas import Table
from emg_study.reaching.playing import TaskPlayer
from emg_study.reaching.scenery import table_markers
from emg_study.reaching.targets import ARM
from emg_study.reaching.task import DONE, REACH, READY

_WAITS = "make a gesture, or press Start, to send the arm back"
_HOME_SHIFT, _HOME_TURN = 0.001, 0.01  # m and rad.
_TURN_AHEAD = 1.0  # rad. A goal half a turn away would not say which way round to go.
_TURN_WITHIN = 0.02  # m of the start: elsewhere the turning hand could sweep the object off.


class ArmTaskNode(TaskPlayer):
    def setup(self) -> None:
        self._chain = declare_chain(self)
        self._axes = plane_axes(self.setting("plane", ["-y", "x"], "As the arm controller's."))
        topple = self.setting("topple_speed", 0.15, "A faster touch knocks over, in m/s.", (0, 10))
        self._real = self.setting("arm", "sim", "real: each way back needs a gesture.") == "real"
        self._may_return = not self._real
        self._table = Table(topple)
        self.start(ARM, self._table)
        self._origin = self._goal = np.eye(4)
        self._anchored, self._holding, self._way_round = False, "the arm has not reported", 1.0
        self._released = 0.0  # Seconds since the last arm/pose before a trial.
        self._state = TaskState()
        self._poses, self._markers = self.publisher("arm/pose"), self.publisher("markers")
        self.subscribe("arm/command", self._on_command)
        self.subscribe("joint_states", self._on_joints)
        self.every(0.2, self._draw)

    def before_step(self, tick: Tick, seconds: float) -> str:
        task = self.task
        if task.phase == REACH:
            self._may_return = not self._real
        if task.phase in (REACH, READY) or self._holding:
            self._released = 0.0
        elif self._released or (self._is_home() and task.seconds <= REQUEST_LASTS):
            self._released += seconds
        returns = self._may_return and (not self._released or task.phase == DONE)
        if task.phase != REACH and self._anchored and returns:
            self._go_home(tick)
        return self._holding

    def ready(self) -> bool:
        """The controller follows the wearer again once the last pose has lapsed."""
        return self._released > REQUEST_LASTS or self.task.phase == DONE

    def add_to(self, state: TaskState) -> None:
        self._state = state
        if self._anchored and not (self._may_return or state.phase == REACH or self._is_home()):
            state.hold = state.hold or _WAITS

    def on_event(self, event: Engagement) -> None:
        super().on_event(event)
        if event.kind in (STOP, SLEEP, GESTURE, START):
            self._may_return = event.kind not in (STOP, SLEEP)

    def _on_command(self, command: ArmCommand) -> None:
        joints = self._chain.pick(command.names, command.position)
        velocity = self._chain.pick(command.names, command.velocity)
        if joints is None or velocity is None:
            return
        self._holding = command.tick.doubt if command.holding else ""
        self._goal, jacobian = self._chain.pose_and_jacobian(joints)
        self._table.velocity = self._axes[:2] @ jacobian[:3] @ velocity
        if not self._anchored:  # Until it is first enabled, someone may still move the arm.
            self._origin, self._anchored = self._goal, not command.holding
            room = np.nan_to_num(self._chain.upper[-1] - joints[-1], posinf=1e3)
            room -= np.nan_to_num(joints[-1] - self._chain.lower[-1], posinf=1e3)
            self._way_round = np.copysign(1, room * (jacobian[3:, -1] @ self._axes[2]))

    def _on_joints(self, state: JointState) -> None:
        if (joints := self._chain.pick(state.name, state.position)) is not None:
            shift = (self._chain.forward(joints) - self._origin)[:3, 3]
            self._table.position = self._axes[:2] @ shift

    def _turn(self, pose: np.ndarray) -> float:
        """How far the hand has turned, from -π/2 to 3π/2."""
        angle = self._way_round * pose_error(pose, self._origin)[3:] @ self._axes[2]
        return (angle + np.pi / 2) % (2 * np.pi) - np.pi / 2

    def _is_home(self) -> bool:
        turned = abs(self._turn(self._goal) - np.pi * self.task.target.novel) < _HOME_TURN
        return turned and length((self._goal - self._origin)[:3, 3]) < _HOME_SHIFT

    def _go_home(self, tick: Tick) -> None:
        turn = self._turn(self._goal)
        if length(self._table.position) < _TURN_WITHIN:
            turn += np.clip(np.pi * self.task.target.novel - turn, -_TURN_AHEAD, _TURN_AHEAD)
        shift, spin = self._table.way_back() @ self._axes[:2], self._way_round * self._axes[2]
        goal = moved(self._origin, np.concatenate([shift, turn * spin]))
        message = PoseStamped()
        message.header.stamp, message.header.frame_id = tick.stamp, self._chain.robot.root
        at, facing = message.pose.position, message.pose.orientation
        at.x, at.y, at.z = goal[:3, 3].tolist()
        facing.x, facing.y, facing.z, facing.w = quaternion_of(goal).tolist()
        self._poses.publish(message)

    def _draw(self) -> None:
        if self._anchored and self._markers.matched():
            self._markers.publish(table_markers(self._state, self._chain, self._axes, self._origin))
