"""The base of a driver whose hand takes joint positions, and keeps the last that it was sent."""

import math
import time

import numpy as np
from emg_msgs.msg import HandCommand, HeldHand
from sensor_msgs.msg import JointState

from emg_runtime.ros.controllers import PERIOD
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.actuator import ActuatorNode
from emg_runtime.safety.engagement import Parking
from emg_runtime.safety.guarded import covered
from synergy_controller.follower import Follower, FollowerSettings, check_settings
from synergy_controller.hand import load_hand

_STALE_AFTER = 0.25  # Seconds, of the measured joints.
_LONGEST_STEP = 0.03  # A late cycle does not make up for lost time.
_SHOW_PERIOD = 0.015


class JointDriver(ActuatorNode):
    """No goal is sent until the wearer asks for a new one, so a restart keeps a grip."""

    unmeasured: str  # The doubt while no joints come.

    def setup(self) -> None:
        super().setup()
        self.hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        self._settings = check_settings(self.settings(FollowerSettings))
        self._follower: Follower | None = None
        self.measured = np.empty(0)
        self._measured_at = self._shown_at = self._cycled_at = -math.inf
        self._target: tuple[np.ndarray, float, float] | None = None  # Joints, ξ, and when due.
        self._held, self._parking = self.publisher("hand/held"), Parking()
        self._parking.park()
        self._sent, self._joint_states = self.publisher("hand/sent"), self.publisher("joint_states")
        self.subscribe("hand/command", self._on_command)
        self.every(PERIOD, self._cycle)

    def exchange(self, goal: np.ndarray | None) -> None:
        """One cycle on the wire. With no goal, the hand must keep its last."""
        raise NotImplementedError

    def doubt(self) -> str:
        """Why the hand must not move just now."""
        return self.unmeasured if time.monotonic() - self._measured_at > _STALE_AFTER else ""

    def measure(self, joints: np.ndarray, publish: bool = True) -> None:
        """Take the measured joints. `publish`: the rig does not hear them otherwise."""
        if joints.shape != (len(self.hand.joints),) or not np.isfinite(joints).all():
            return
        self.measured, self._measured_at = joints, time.monotonic()
        self._follower = self._follower or Follower(self.hand, self._settings, joints)
        if publish and self._measured_at - self._shown_at > _SHOW_PERIOD:
            self._shown_at = self._measured_at
            self._joint_states.publish(self._state(joints))

    def on_hold(self) -> None:
        self._target = None
        if self.guard.latched:
            self._parking.park()
            if follower := self._follower:
                follower.hold(self.measured)
                motors = doubles(self.hand.tendon_map @ follower.goal)
                self._held.publish(HeldHand(gripping=True, xi=follower.xi, motor_position=motors))

    def _on_command(self, command: HandCommand) -> None:
        joints, tick, doubt = np.array(command.joint_position), command.tick, self.doubt()
        if len(joints) != len(self.hand.joints):
            doubt = f"hand/command has {len(joints)} joints, and this hand {len(self.hand.joints)}"
        elif not math.isfinite(joints.sum() + command.xi + covered(tick)):
            doubt = "hand/command is not finite"
        self._target = None
        if self.may_follow(command, doubt) and self._follower:
            own = self._follower.goal.round(5).tolist()
            if not self._parking.holds(joints.round(5).tolist(), own):
                due = min(time.monotonic() + covered(tick), self.guard.deadline)
                self._target = joints, command.xi, due

    def _cycle(self) -> None:
        now, goal = time.monotonic(), None
        seconds, self._cycled_at = min(now - self._cycled_at, _LONGEST_STEP), now
        self.guard.check(now)
        if self._follower and self._target and not (self.guard.hold or self.doubt()):
            joints, xi, due = self._target
            share = seconds / max(due - now + seconds, seconds)
            goal = self._follower.step(joints, xi, self.measured, seconds, share)
            self._sent.publish(self._state(goal))
        elif self._follower:
            self._follower.hold(self.measured)
        self.exchange(goal)

    def _state(self, joints: np.ndarray) -> JointState:
        state = JointState(name=self.hand.joints, position=doubles(joints))
        state.header.stamp = self.get_clock().now().to_msg()
        return state
