"""Simulated servos with nothing in the hand: springs against viscous friction."""

import numpy as np

from synergy_controller.hand import Hand

MOTOR_FRICTION = 0.03  # N m s/rad at each motor.


def usable_goals(hand: Hand, positions: np.ndarray, stiffness: np.ndarray) -> bool:
    fit = positions.shape == stiffness.shape == (len(hand.motors),)
    return fit and bool(np.isfinite(positions + stiffness).all())


class SimulatedMotors:
    """τ = K_m (θ_ref − θ) moves the motors, and the tendons move the joints."""

    def __init__(self, hand: Hand) -> None:
        self._hand = hand
        self._to_joints = np.linalg.pinv(hand.tendon_map)
        self.joints = hand.synergies[""].origin
        self._goal = hand.tendon_map @ self.joints
        self._stiffness = hand.motor_stiffness(0.0)

    def command(self, positions: np.ndarray, stiffness: np.ndarray) -> bool:
        """Take new goals. Unusable ones leave the last in force, and return False."""
        usable = usable_goals(self._hand, positions, stiffness)
        if usable:
            self._goal, self._stiffness = positions, stiffness.clip(*self._hand.stiffness_range)
        return usable

    def advance(self, seconds: float) -> np.ndarray:
        hand = self._hand
        error = self._goal - hand.tendon_map @ self.joints
        turned = error * -np.expm1(-self._stiffness * seconds / MOTOR_FRICTION)
        self.joints = (self.joints + self._to_joints @ turned).clip(hand.lower, hand.upper)
        return self.joints
