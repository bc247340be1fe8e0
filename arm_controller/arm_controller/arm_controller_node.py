"""Turns emg/velocity, arm/twist or arm/pose into arm/command, and stops the arm on any doubt."""

import time

import numpy as np
from emg_msgs.msg import GraspReference, Tick, Velocity
from geometry_msgs.msg import PoseStamped, TwistStamped

from arm_controller.commanding import LONGEST_STEP, CommandingNode
from arm_controller.poses import limited, pose_from
from emg_runtime.safety.guard import STALE_AFTER
from emg_runtime.safety.guarded import covered
from emg_runtime.samples import LIVE

_PERIOD = 0.01  # Of the steps, when no signal sets the pace.
_REQUEST_PERIOD = 0.1  # arm/twist and arm/pose are due this often.
REQUEST_LASTS = _REQUEST_PERIOD + STALE_AFTER


class ArmControllerNode(CommandingNode):
    def setup(self) -> None:
        super().setup()
        self._signal = self.setting(
            "signal",
            "velocity",
            "What sets the pace and the doubts. velocity: emg/velocity, which it also follows. "
            "grasp: grasp/reference; it follows arm/twist. none: arm/twist or arm/pose alone.",
            choices=("velocity", "grasp", "none"),
        )
        self._speed = self.setting("speed", 0.2, "m/s for an emg/velocity of 1.", (0.001, 10))
        self._request: np.ndarray | None = None  # A velocity, or a 4 × 4 pose.
        self._request_doubt, self._requested_at, self._stepped_at = "", 0.0, time.monotonic()
        self._request_age = 0.0  # In the signal's time.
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

    def on_hold(self) -> None:
        self._show_twist(np.zeros(3))
        if self.guard.latched and self._signal != "none":
            self._request = None  # What was asked during a stop is void.
        super().on_hold()

    def doubt(self) -> str:
        return super().doubt() or self._request_doubt

    def _on_velocity(self, velocity: Velocity) -> None:
        flat = np.array([velocity.x, velocity.y])
        if not np.isfinite(flat).all():
            self._step(velocity.tick, np.zeros(3), "the velocity is not finite")
            return
        flat = limited(flat, self.limits.max_speed / self._speed)
        self._step(velocity.tick, self._speed * flat @ self.axes[:2])

    def _on_grasp(self, reference: GraspReference) -> None:
        self._step(reference.tick, np.zeros(3))

    def _on_timer(self) -> None:
        now = time.monotonic()
        seconds, self._stepped_at = min(now - self._stepped_at, 5 * _PERIOD), now
        stamp = self.get_clock().now().to_msg()
        self.tick = Tick(stamp=stamp, hop=1, rate=1 / _PERIOD, period=_PERIOD, origin=LIVE)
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
        root, now = self.chain.robot.root, time.monotonic()
        self._request, self._request_doubt = request, ""
        if request is None:
            self._request_doubt = "the twist or pose is not valid"
        elif frame not in ("", root):
            self._request_doubt = f"the twist or pose is in {frame!r}, not in {root!r}"
        if self._signal == "none" and self.rig_ready:
            covers = min(now - self._requested_at, _REQUEST_PERIOD)
            self.guard.feed(now, _REQUEST_PERIOD, self.doubt(), covers)
        self._requested_at, self._request_age = now, 0.0

    def _step(self, tick: Tick, velocity: np.ndarray, doubt: str = "") -> None:
        self.tick = tick
        self._request_age += covered(tick)
        by_signal = self._signal == "velocity"
        age = self._request_age if by_signal else time.monotonic() - self._requested_at
        if age > REQUEST_LASTS:
            self._request, self._request_doubt = None, ""
        if self.may_move(tick, doubt or self.doubt()):
            self._move(velocity, min(covered(tick), LONGEST_STEP))
        elif self.arm:
            self.arm.hold()

    def _move(self, velocity: np.ndarray, seconds: float) -> None:
        if not (arm := self.following_arm()):
            return
        request = self._request
        if request is not None and request.ndim == 2:
            arm.follow_pose(request, seconds)
            self._show_twist(np.zeros(3))
        else:
            arm.follow_velocity(velocity if request is None else request, seconds)
            self._show_twist(velocity)
        self.command(arm)

    def _show_twist(self, velocity: np.ndarray) -> None:
        if self._signal == "velocity" and self._twists.matched():
            message = TwistStamped()
            message.header.stamp, message.header.frame_id = self.tick.stamp, self.chain.robot.root
            linear = message.twist.linear
            linear.x, linear.y, linear.z = velocity.tolist()
            self._twists.publish(message)
