"""The last limits before a hand that takes only joint positions. The caller passes in the time."""

from dataclasses import dataclass

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.settings import setting
from synergy_controller.hand import Hand

_RAMP_SECONDS = 0.5  # From a hold back to full speed.
_STIFFNESS_SPEED = 4.0  # ξ per second.
_MOVED = 0.03  # rad. Less is noise; more, and something else has moved the stopped joint.


@dataclass(frozen=True)
class FollowerSettings:
    softest: float = setting(0.1, "rad that a goal may be past its joint at ξ = 0.", (0.01, 1))
    stiffest: float = setting(
        0.3, "The same at ξ = 1. It bounds a blocked finger's force.", (0.01, 1)
    )


class Follower:
    """A position loop pushes in proportion to its error, so bounding the error bounds the force."""

    def __init__(self, hand: Hand, settings: FollowerSettings, measured: np.ndarray) -> None:
        self._hand, self._settings = hand, settings
        self.goal, self.xi = measured.copy(), 0.0
        self._stood: np.ndarray | None = measured.copy()
        self._pace = 0.0

    def hold(self, measured: np.ndarray) -> None:
        """Keep each goal, and so a grip, unless its joint has gone elsewhere since the hold."""
        stood = measured if self._stood is None else self._stood
        moved = np.abs(measured - stood) > _MOVED * self._hand.radians
        self.goal, self._stood = (
            np.where(moved, measured, self.goal),
            np.where(moved, measured, stood),
        )
        self._pace = 0.0

    def step(
        self, target: np.ndarray, xi: float, measured: np.ndarray, seconds: float, share: float = 1
    ) -> np.ndarray:
        """Go at most `share` of the way to `target`, within the range, the speed and the lead."""
        hand, goal, before = self._hand, self.goal, self._lead()
        self._stood, self._pace = None, min(self._pace + seconds / _RAMP_SECONDS, 1.0)
        seconds *= self._pace
        most = _STIFFNESS_SPEED * seconds
        self.xi += min(max(min(max(xi, 0.0), 1.0) - self.xi, -most), most)
        lead = self._lead()
        # A goal stops short of a blocked joint's target, and draws back only as ξ falls.
        eased = np.maximum(before - lead, 0)
        low, high = (
            np.minimum(measured - lead, goal + eased),
            np.maximum(measured + lead, goal - eased),
        )
        wanted = (goal + share * (target.clip(hand.lower, hand.upper) - goal)).clip(low, high)
        self.goal = goal + (wanted - goal).clip(-hand.speed * seconds, hand.speed * seconds)
        return self.goal

    def _lead(self) -> np.ndarray:
        low, high = self._settings.softest, self._settings.stiffest
        return (low + (high - low) * self.xi) * self._hand.radians


def check_settings(settings: FollowerSettings) -> FollowerSettings:
    if settings.softest > settings.stiffest:
        raise UserError("softest is above stiffest. Swap them.")
    return settings
