"""Turns grasp/reference into hand/command, and holds the hand on any doubt."""

import math

import numpy as np
from emg_msgs.msg import GraspReference, HandCommand, HeldHand, Tick

from emg_runtime.errors import UserError
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode, covered
from synergy_controller.controller import Goal, SynergyController
from synergy_controller.hand import load_hand

_LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the hand jump.


class SynergyControllerNode(GuardedNode):
    paces = True

    def setup(self) -> None:
        name = self.setting("hand", "ubhand", "A shipped hand, or the path of a hand file.")
        select = self.setting("select", [], "The state machine's GESTURE=GRASP pairs, to check.")
        self._hand = load_hand(name)
        for grasp in (pair.partition("=")[2].strip() for pair in select):
            if grasp not in self._hand.synergies:
                raise UserError(
                    f"A gesture selects {grasp!r}, but the hand {name} has only: "
                    f"{', '.join(filter(None, self._hand.synergies))}. Correct `select`."
                )
        self._controller = SynergyController(self._hand)
        self._tick = Tick()
        self._commands, self._held = self.publisher("hand/command"), self.publisher("grasp/held")
        self.subscribe("hand/held", self._on_held)
        self.subscribe("grasp/reference", self._on_reference)

    def _on_reference(self, reference: GraspReference) -> None:
        self._tick, seconds, doubt = reference.tick, covered(reference.tick), ""
        if not math.isfinite(reference.sigma + reference.xi + seconds):
            doubt = "the reference is not finite"
        elif reference.grasp not in self._hand.synergies:
            doubt = f"the hand has no grasp {reference.grasp!r}"
        if self.may_move(reference.tick, doubt):
            seconds = min(seconds, _LONGEST_STEP)
            goal = self._controller.step(reference.grasp, reference.sigma, reference.xi, seconds)
            self._publish(goal, reference.tick)
        else:
            self._controller.hold()

    def on_hold(self) -> None:
        self._tick.doubt, self._tick.period = self.guard.hold, WATCH_PERIOD
        self._publish(self._controller.hold(), self._tick)
        if self.guard.latched:
            self._controller.parking.park()
            self._publish_held()

    def _on_held(self, held: HeldHand) -> None:
        motors = np.array(held.motor_position)
        fits = len(motors) == len(self._hand.motors) and math.isfinite(motors.sum() + held.xi)
        if fits and self._controller.parking.parked:
            self._controller.resume(motors, held.xi, held.gripping)
            self._publish_held()

    def _publish_held(self) -> None:
        """The state machine may have been ahead of the hand. It goes on from here."""
        goal = self._controller.goal
        self._held.publish(GraspReference(grasp=goal.grasp, sigma=goal.sigma, xi=goal.xi))

    def _publish(self, goal: Goal, tick: Tick) -> None:
        self._commands.publish(
            HandCommand(
                tick=tick,
                holding=bool(tick.doubt),
                grasp=goal.grasp,
                sigma=goal.sigma,
                xi=goal.xi,
                joint_position=doubles(goal.joints),
                motor_position=doubles(self._hand.tendon_map @ goal.joints),
                motor_stiffness=doubles(self._hand.motor_stiffness(goal.xi)),
            )
        )
