"""A hand's twin going through the pick sequence, with no ROS."""

from typing import Any

from emg_runtime.errors import UserError
from emg_study.pick_sequence import GRASP, RELEASE, RETURN, WAIT
from emg_study.twin.carriers import Arm, Stage
from emg_study.twin.hand_twin import HandTwin, Touch
from emg_study.twin.objects import Item
from emg_study.twin.outcome import Outcome
from synergy_controller.controller import SynergyController
from synergy_controller.hand import Hand

_SCRIPT_PERIOD, _CLOSING_SECONDS = 0.025, 1.25


class GraspBench:
    def __init__(self, hand: Hand, carrier: Stage | Arm | None = None) -> None:
        self.hand, self._carrier = hand, carrier or Stage()
        self.twin = HandTwin(hand, self._carrier.urdf, self._carrier.joints)
        self.sequence = self._carrier.sequence(hand)
        self.controller = SynergyController(hand)
        self.touch = Touch()
        self._outcome: Outcome | None = None

    def present(self, item: Item, grasp: str, offset: Any = 0.0) -> Outcome:
        """The outcome fills in as the sequence goes on."""
        self.twin.present(item, grasp, self.sequence.layouts[grasp], offset)
        self._outcome = Outcome(item)
        return self._outcome

    def step(self, grasp: str, sigma: float, xi: float, seconds: float) -> None:
        goal, carrier = self.controller.step(grasp, sigma, xi, seconds), self._carrier
        self.sequence.advance(goal.grasp, goal.sigma, seconds, carrier.pose)
        if self.sequence.problem:
            raise UserError(self.sequence.problem)
        carrier.follow(self.sequence.pose, seconds)
        self.twin.carry(carrier.joints)
        self.twin.command(self.hand.tendon_map @ goal.joints, self.hand.motor_stiffness(goal.xi))
        self.twin.advance(seconds)
        self.touch = self.twin.touch()
        if self._outcome:
            self._outcome.observe(self.sequence.step, self.touch)

    def attempt(
        self, item: Item, grasp: str, sigma: float, xi: float, until: str = WAIT
    ) -> Outcome:
        """One sequence with no wearer: close to `sigma` at `xi`, and open when it is time."""
        outcome, closure, closing = self.present(item, grasp), 0.0, False
        self.step(grasp, 0.0, xi, _SCRIPT_PERIOD)
        while (step := self.sequence.step) != until:
            closing = step == GRASP or (closing and step not in (RELEASE, RETURN))
            closure = min(closure + _SCRIPT_PERIOD / _CLOSING_SECONDS, sigma) if closing else 0.0
            self.step(grasp, closure, xi, _SCRIPT_PERIOD)
        return outcome
