"""Turns emg/velocity, arm/twist or arm/pose into arm/command, and stops the arm on any doubt."""

import time

import numpy as np
from emg_msgs.msg import ArmCommand, GraspReference, Tick, Velocity
from geometry_msgs.msg import PoseStamped, TwistStamped
from sensor_msgs.msg import JointState

from arm_controller.controller import ArmController, ArmSettings, check_settings
from arm_controller.described import JOINTS_STALE_AFTER, declare_chain
from arm_controller.poses import length, limited, pose_from
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.guard import NOT_ENABLED, STALE_AFTER
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode, covered
from emg_runtime.samples import LIVE

_PERIOD = 0.01  # Of the steps, when no signal sets the pace.
_REQUEST_PERIOD = 0.1  # arm/twist and arm/pose are due this often.
REQUEST_LASTS = _REQUEST_PERIOD + STALE_AFTER
_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the arm jump.
_FOLLOWING_ERROR = 0.08  # m between a real tool and its goal.
_MOVED = 0.002  # rad. Less is noise; more, and someone has moved the stopped arm.


class ArmControllerNode(GuardedNode):
    def setup(self) -> None:
        self._chain, self._settings = declare_chain(self), self.settings(ArmSettings)
        self._axes, _ = check_settings(self._settings)
        self._signal = self.setting(
            "signal",
            "velocity",
            "What sets the pace and the doubts. velocity: emg/velocity, which it also follows. "
            "grasp: grasp/reference; it follows arm/twist. none: arm/twist or arm/pose alone.",
            choices=("velocity", "grasp", "none"),
        )
        self._speed = self.setting("speed", 0.2, "m/s for an emg/velocity of 1.", (0.001, 10))
        arm = self.setting("arm", "sim", "real: start disabled, and watch that the arm follows.")
        self._real, self._has_moved = arm == "real", False
        if self._real:
            self.guard.stop(NOT_ENABLED)
        self._controller: ArmController | None = None
        self._measured, self._measured_at = np.empty(0), 0.0
        self._request: np.ndarray | None = None  # A velocity, or a 4 × 4 pose.
        self._request_doubt, self._requested_at, self._stepped_at = "", 0.0, time.monotonic()
        self._request_age = 0.0  # In the signal's time.
        self._tick = Tick()
        self._commands = self.publisher("arm/command")
        self.subscribe("joint_states", self._on_joints)
        self.subscribe("arm/pose", self._on_pose)
        if self._signal == "velocity":
            self._twists = self.publisher("arm/twist")
            self.subscribe("emg/velocity", self._on_velocity)
        else:
            self.subscribe("arm/twist", self._on_twist)
        if self._signal == "grasp":
            self.subscribe("grasp/reference", self._on_grasp)
        if self._signal == "none":
            self.every(_PERIOD, self._on_timer)
        else:
            self.paces, self._progress = True, self.publisher("rig/progress")

    def summary(self) -> str:
        limit = self._controller.limit if self._controller else ""
        return f"arm at {limit}" if limit else ""

    def on_hold(self) -> None:
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        self._show_twist(np.zeros(3))
        if self.guard.latched and self._signal != "none":
            self._request = None  # What was asked during a stop is void.
        if not (arm := self._controller):
            return
        arm.hold()
        if self._real and self.guard.latched and np.abs(self._measured - arm.joints).max() > _MOVED:
            arm.restart(self._measured)
            if not self._has_moved:  # The workspace lies round the place where it is enabled.
                arm = self._controller = ArmController(self._chain, self._measured, self._settings)
        self._publish(arm)

    def _on_joints(self, state: JointState) -> None:
        if self._controller and not self._real:
            return
        joints = self._chain.pick(state.name, state.position)
        if joints is not None:
            self._measured, self._measured_at = joints, time.monotonic()
            self._controller = self._controller or ArmController(
                self._chain, joints, self._settings
            )

    def _on_velocity(self, velocity: Velocity) -> None:
        flat = np.array([velocity.x, velocity.y])
        if not np.isfinite(flat).all():
            self._step(velocity.tick, np.zeros(3), "the velocity is not finite")
            return
        flat = limited(flat, self._settings.max_speed / self._speed)
        self._step(velocity.tick, self._speed * flat @ self._axes[:2])

    def _on_grasp(self, reference: GraspReference) -> None:
        self._step(reference.tick, np.zeros(3))

    def _on_timer(self) -> None:
        now = time.monotonic()
        seconds, self._stepped_at = min(now - self._stepped_at, 5 * _PERIOD), now
        stamp = self.get_clock().now().to_msg()
        self._tick = Tick(stamp=stamp, hop=1, rate=1 / _PERIOD, period=_PERIOD, origin=LIVE)
        self.guard.check(now)
        if not self.guard.hold:
            self._move(np.zeros(3), seconds)

    def _on_twist(self, message: TwistStamped) -> None:
        linear = message.twist.linear
        velocity = np.array([linear.x, linear.y, linear.z])
        self._note(velocity if np.isfinite(velocity).all() else None, message.header.frame_id)

    def _on_pose(self, message: PoseStamped) -> None:
        at, turn = message.pose.position, message.pose.orientation
        pose = pose_from((at.x, at.y, at.z), (turn.x, turn.y, turn.z, turn.w))
        self._note(pose, message.header.frame_id)

    def _note(self, request: np.ndarray | None, frame: str) -> None:
        root, now = self._chain.robot.root, time.monotonic()
        self._request, self._request_doubt = request, ""
        if request is None:
            self._request_doubt = "the twist or pose is not valid"
        elif frame not in ("", root):
            self._request_doubt = f"the twist or pose is in {frame!r}, not in {root!r}"
        if self._signal == "none" and self.rig_ready:
            covers = min(now - self._requested_at, _REQUEST_PERIOD)
            self.guard.feed(now, _REQUEST_PERIOD, self._doubt(), covers)
        self._requested_at, self._request_age = now, 0.0

    def _step(self, tick: Tick, velocity: np.ndarray, doubt: str = "") -> None:
        self._tick = tick
        self._request_age += covered(tick)
        by_signal = self._signal == "velocity"
        age = self._request_age if by_signal else time.monotonic() - self._requested_at
        if age > REQUEST_LASTS:
            self._request, self._request_doubt = None, ""
        if self.may_move(tick, doubt or self._doubt()):
            self._move(velocity, min(covered(tick), _LONGEST_STEP))
        elif self._controller:
            self._controller.hold()

    def _doubt(self) -> str:
        unseen = self._real and time.monotonic() - self._measured_at > JOINTS_STALE_AFTER
        if unseen or not self._controller:
            return (
                f"no joint_states of {', '.join(self._chain.names)}; check urdf and arm_namespace"
            )
        return self._request_doubt

    def _move(self, velocity: np.ndarray, seconds: float) -> None:
        arm, request = self._controller, self._request
        assert arm
        if self._real:
            behind = length((arm.pose - self._chain.forward(self._measured))[:3, 3])
            if behind > _FOLLOWING_ERROR:
                self.guard.stop("the arm does not follow; check that its controller is active")
                self.on_hold()
                return
        self._has_moved = True
        if request is not None and request.ndim == 2:
            arm.follow_pose(request, seconds)
            self._show_twist(np.zeros(3))
        else:
            arm.follow_velocity(velocity if request is None else request, seconds)
            self._show_twist(velocity)
        self._publish(arm)

    def _show_twist(self, velocity: np.ndarray) -> None:
        if self._signal == "velocity" and self._twists.matched():
            message = TwistStamped()
            message.header.stamp, message.header.frame_id = self._tick.stamp, self._chain.robot.root
            linear = message.twist.linear
            linear.x, linear.y, linear.z = velocity.tolist()
            self._twists.publish(message)

    def _publish(self, arm: ArmController) -> None:
        self._commands.publish(
            ArmCommand(
                tick=self._tick,
                holding=bool(self._tick.doubt),
                names=self._chain.names,
                position=doubles(arm.joints),
                velocity=doubles(arm.velocity),
            )
        )
