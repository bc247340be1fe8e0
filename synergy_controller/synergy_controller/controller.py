"""Grasp, σ and ξ → joint goals, motor goals and stiffness, at a limited speed."""

from typing import NamedTuple

import numpy as np

from emg_runtime.safety.engagement import Parking
from grasp_fsm.laws import clip
from grasp_fsm.machine import OPEN_BELOW
from synergy_controller.hand import Hand

_RAMP_SECONDS = 0.5  # From a hold back to full speed.
_SAME_POSTURE = 0.02  # rad of a motor. A grasp that fits this nearly as well stays the grasp.
_STIFFNESS_SPEED = 4.0  # ξ per second.


class Goal(NamedTuple):
    grasp: str
    sigma: float
    xi: float
    joints: np.ndarray


class SynergyController:
    """Follows the reference, but never changes shape while closed, even if the reference has
    moved on during a hold."""

    def __init__(self, hand: Hand) -> None:
        self.hand = hand
        self.goal = Goal("", 0.0, 0.0, hand.synergies[""].origin)
        self._pace, self.parking = 0.0, Parking()
        self._to_joints = np.linalg.pinv(hand.tendon_map)
        self._closure_speed = {
            name: 1 / max(float(np.max(np.abs(synergy.direction) / hand.speed)), 0.1)
            for name, synergy in hand.synergies.items()
        }

    def hold(self) -> Goal:
        self._pace = 0.0
        return self.goal

    def resume(self, motors: np.ndarray, xi: float, gripping: bool) -> Goal:
        """Stand where a driver has the motors, in the grasp and at the σ that come closest."""
        joints, own = self._to_joints @ motors, self.goal.grasp
        if len(motors) < len(joints):  # What the motors do not tell stays as it was.
            joints += self.goal.joints - self._to_joints @ self.hand.tendon_map @ self.goal.joints
        fits = {name: self._fit(name, joints) for name in self.hand.synergies}
        grasp = min(fits, key=lambda name: fits[name][1] - _SAME_POSTURE * (name == own))
        if not gripping or fits[grasp][0] < OPEN_BELOW:
            grasp = own
        if grasp != own or np.abs(joints - self.goal.joints).max() > 1e-9:
            self.goal = Goal(grasp, fits[grasp][0], xi, joints)
        self.goal = self.goal._replace(xi=xi)
        return self.goal

    def step(self, grasp: str, sigma: float, xi: float, seconds: float) -> Goal:
        """Move for `seconds` toward a finite reference with a grasp that the hand has."""
        now = self.goal
        self._pace = min(self._pace + seconds / _RAMP_SECONDS, 1.0)
        seconds *= self._pace
        xi = _toward(now.xi, clip(xi), _STIFFNESS_SPEED * seconds)
        if self.parking.holds((grasp, sigma), (now.grasp, now.sigma)):
            self.goal = now._replace(xi=xi)
            return self.goal
        if grasp != now.grasp and now.sigma >= OPEN_BELOW:
            grasp, sigma = now.grasp, 0.0
        sigma = _toward(
            now.sigma, clip(sigma) if grasp else 0, self._closure_speed[grasp] * seconds
        )
        synergy = self.hand.synergies[grasp]
        joints = synergy.origin + synergy.direction * sigma
        way = joints - now.joints
        needed = (np.abs(way) / self.hand.speed).max()
        if needed > seconds * (1 + 1e-9):  # All joints slow together, so the path stays straight.
            joints = now.joints + way * (seconds / needed)
        self.goal = Goal(grasp, sigma, xi, joints)
        return self.goal

    def _fit(self, grasp: str, joints: np.ndarray) -> tuple[float, float]:
        """The σ of this grasp that is closest to a posture, and the motors' RMS distance then."""
        synergy, tendons = self.hand.synergies[grasp], self.hand.tendon_map
        offset, direction = tendons @ (joints - synergy.origin), tendons @ synergy.direction
        sigma = clip(round(float(offset @ direction / (direction @ direction or 1.0)), 3))
        return sigma, float(np.sqrt(np.square(offset - sigma * direction).mean()))


def _toward(value: float, goal: float, step: float) -> float:
    return float(min(max(goal, value - step), value + step))
