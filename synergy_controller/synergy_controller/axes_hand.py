"""Named axes → joint goals: each finger by its own position, or a grasp by its rate."""

from collections.abc import Mapping

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.motions import FINGERS, GRIP
from grasp_fsm.laws import clip
from grasp_fsm.machine import OPEN_BELOW
from synergy_controller.hand import Hand

_MEANT = 0.15  # After a pause, a finger's axis must move this far before the finger follows it.


class AxesHand:
    """A finger's joints are those whose names begin with its name. They go from the first grasp's
    open posture to its closed one. An axis named as a grasp closes that grasp."""

    def __init__(self, hand: Hand, speed: float) -> None:
        self.hand, self._speed = hand, speed
        self._first = self.grasp = next(filter(None, hand.synergies), "")
        if not self.grasp:
            raise UserError("The hand has no grasp for axes to close. Add one to its hand file.")
        self.joints, self.sigma = hand.synergies[""].origin, 0.0
        self._fingers = {it: np.char.startswith(hand.joints, it) for it in FINGERS}
        self._anchors: dict[str, float | None] = {}  # None: the finger follows its axis.

    def pause(self) -> None:
        """The wearer may move unseen, so no finger may jump to its axis afterwards."""
        self._anchors = {}

    def resume(self, motors: np.ndarray) -> None:
        """Stand where a driver has the motors."""
        self.joints = np.linalg.pinv(self.hand.tendon_map) @ motors
        self.sigma = self._closure(self.grasp, np.ones(len(self.joints), bool))

    def step(self, axes: Mapping[str, float], seconds: float) -> None:
        goal, synergies = self.joints.copy(), self.hand.synergies
        for name, value in axes.items():
            if name in self._fingers:
                if self._follows(name, value):
                    own, synergy = self._fingers[name], synergies[self._first]
                    goal[own] = (synergy.origin + clip(value) * synergy.direction)[own]
            elif value and (name == GRIP or name in synergies):
                if self.sigma < OPEN_BELOW:  # Never while it holds something.
                    self.grasp = self._first if name == GRIP else name
                self.sigma = clip(self.sigma + value * self._speed * seconds)
                goal = synergies[self.grasp].origin + self.sigma * synergies[self.grasp].direction
        most = self.hand.speed * seconds
        self.joints = self.joints + np.clip(goal - self.joints, -most, most)
        if not self._fingers.keys().isdisjoint(axes):
            self.sigma = self._closure(self._first, np.ones(len(goal), bool))

    def _follows(self, finger: str, wanted: float) -> bool:
        anchor = self._anchors.setdefault(finger, wanted)
        if anchor is not None and abs(wanted - anchor) > _MEANT:
            way = wanted - self._closure(self._first, self._fingers[finger])
            if way * (wanted - anchor) > 0:  # A wearer who begins to close never opens the hand.
                anchor = self._anchors[finger] = None
        return anchor is None

    def _closure(self, grasp: str, joints: np.ndarray) -> float:
        synergy = self.hand.synergies[grasp]
        offset, direction = (self.joints - synergy.origin)[joints], synergy.direction[joints]
        return clip(float(offset @ direction / (direction @ direction or 1.0)))
