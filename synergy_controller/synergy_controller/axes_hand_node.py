"""Turns emg/axes into hand/command, and holds the hand on any doubt."""

import numpy as np
from emg_msgs.msg import Axes, HandCommand, HeldHand, Tick

from emg_runtime.ros.messages import doubles
from emg_runtime.safety.guard import RELAX, STOPPED
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode, covered
from synergy_controller.axes_hand import AxesHand
from synergy_controller.hand import load_hand

_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the hand jump.


class AxesHandNode(GuardedNode):
    paces = True

    def setup(self) -> None:
        hand = load_hand(self.setting("hand", "ubhand", "A shipped hand, or a hand file."))
        speed = self.setting("speed", 1.0, "Closures a second, for an axis of 1.", (0.01, 10))
        self._xi = self.setting("stiffness", 0.5, "ξ: 0 is soft, and 1 stiff.", (0, 1))
        self._follows = self.setting(
            "follows", [], "The axes that move the hand. Empty: all that can."
        )
        self._core, self._tick = AxesHand(hand, speed), Tick()
        self._commands = self.publisher("hand/command")
        self.subscribe("hand/held", self._on_held)
        self.subscribe("emg/axes", self._on_axes)

    def on_hold(self) -> None:
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        if self.guard.latched:
            self._core.pause()
        self._publish()

    def _on_axes(self, axes: Axes) -> None:
        self._tick = axes.tick
        if axes.tick.doubt in (STOPPED, RELAX):
            self._core.pause()
        if self.may_move(
            axes.tick, "" if np.isfinite(axes.values).all() else "an axis is not finite"
        ):
            values = dict(zip(axes.names, axes.values, strict=False))
            values = {it: values[it] for it in self._follows or values if it in values}
            self._core.step(values, min(covered(axes.tick), _LONGEST_STEP))
            self._publish()

    def _on_held(self, held: HeldHand) -> None:
        motors = np.array(held.motor_position)
        fits = len(motors) == len(self._core.hand.motors) and np.isfinite(motors).all()
        if fits and self.guard.latched:
            self._core.resume(motors)

    def _publish(self) -> None:
        core = self._core
        self._commands.publish(
            HandCommand(
                tick=self._tick,
                holding=bool(self._tick.doubt),
                grasp=core.grasp,
                sigma=float(core.sigma),
                xi=self._xi,
                joint_position=doubles(core.joints),
                motor_position=doubles(core.hand.tendon_map @ core.joints),
                motor_stiffness=doubles(core.hand.motor_stiffness(self._xi)),
            )
        )
