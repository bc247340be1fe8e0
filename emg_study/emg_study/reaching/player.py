"""Simulated players. Like the paper's subjects, they must find out what each contraction does."""

from collections.abc import Mapping

import numpy as np

from arm_controller.poses import length
from emg_runtime.motions import gesture_for

RELAXED = ("neutral", 0.0)
_GESTURES = (
    *("flexion", "extension", "radial", "ulnar"),
    *("open", "fist", "supination", "pronation", "three_fingers", "pinch"),
)
_USUAL_EFFORT, _LEAST_EFFORT, _MOST_EFFORT = 0.5, 0.08, 0.7
_TRY_EFFORT, _GENTLE_EFFORT = 0.25, 0.16
_FAR_DEGREES, _NEAR = 40.0, 0.8  # From where a joint goes at full speed; a share of the tolerance.
_GOOD_ENOUGH = 0.85  # Cosine between a known effect and the way to go; below it, try a new one.
_LOYALTY = 0.15  # A change of gesture costs time, so the new one must be this much better.
_LAG, _APPROACH_SECONDS, _MEMORY_SECONDS = 0.12, 0.6, 2.0
_RAMP, _SHORTEST_TAP, _LONGEST_TRY, _SETTLING = 0.8, 0.1, 1.2, 0.6  # Seconds.
_TAP_GOOD_ENOUGH = 0.6  # One of four directions at right angles always does better.
_PLAIN_MOTION = 0.1  # Of the full speed.


class Player:
    """For a decoder whose speed follows the effort. `pace` is the speed that it likes."""

    def __init__(self, pace: float) -> None:
        self._pace = pace
        self._effects: dict[str, np.ndarray] = {}  # Velocity for an effort of 1.
        self._watched: dict[str, float] = {}
        self._gesture, self._effort = RELAXED
        self._held, self._seen = 0.0, np.zeros(2)

    def step(
        self, way: np.ndarray | None, near: float, velocity: np.ndarray, seconds: float
    ) -> tuple[str, float]:
        """The gesture and effort that cover `way` to within `near`, having seen `velocity`."""
        self._held += seconds
        self._seen = self._seen + min(seconds / 0.1, 1) * (velocity - self._seen)
        if self._effort and self._held > 1.5 * _LAG:
            self._learn(velocity / self._effort, seconds)
        if way is None or length(way := way - _LAG * self._seen) < near:
            self._choose(*RELAXED)
        elif not self._effort or self._watched.get(self._gesture, 0) > 2 * _LAG:
            self._steer(way)
        return self._gesture, self._effort

    def _learn(self, effect: np.ndarray, seconds: float) -> None:
        watched = self._watched[self._gesture] = self._watched.get(self._gesture, 0) + seconds
        known = self._effects.get(self._gesture, effect)
        share = min(seconds / min(watched, _MEMORY_SECONDS), 1)
        self._effects[self._gesture] = known + share * (effect - known)

    def _steer(self, way: np.ndarray) -> None:
        fits = self._fits(way)
        if untried := self._untried(fits, _GOOD_ENOUGH):
            self._choose(untried, _TRY_EFFORT)
            return
        loyalty = _LOYALTY if self._held > 2 * _LAG else 2.0
        best = max(fits, key=lambda it: fits[it] + loyalty * (it == self._gesture))
        speed = min(self._pace, max(length(way) / _APPROACH_SECONDS, 0.2 * self._pace))
        effort = speed / max(length(self._effects[best]), 1e-9)
        self._choose(best, min(max(effort, _LEAST_EFFORT), _MOST_EFFORT))

    def _fits(self, way: np.ndarray) -> dict[str, float]:
        """The cosine between each effect and the way; less, for a feeble effect."""
        feeble = 0.2 * max(map(length, self._effects.values()), default=0.0) + 1e-9
        return {
            gesture: effect @ way / length(way) / max(length(effect), feeble)
            for gesture, effect in self._effects.items()
        }

    def _untried(self, fits: dict[str, float], enough: float) -> str:
        """The next gesture to try, if no known one will do."""
        if max(fits.values(), default=0) >= enough:
            return ""
        return next((gesture for gesture in _GESTURES if gesture not in fits), "")

    def _choose(self, gesture: str, effort: float) -> None:
        if gesture != self._gesture:
            self._held = 0.0
        self._gesture, self._effort = gesture, effort


class TappingPlayer(Player):
    """For a decoder of gestures, which answers too late to steer by: it times each gesture, then
    waits to see where that led. `pace` is the decoder's full speed."""

    _tap, _tapped, _travel = 0.0, "", np.zeros(2)
    _excess = 0.0  # By how much the motion outlasts a tap.

    def step(
        self, way: np.ndarray | None, near: float, velocity: np.ndarray, seconds: float
    ) -> tuple[str, float]:
        self._held += seconds
        self._travel = self._travel + velocity * seconds
        moving = length(velocity) > _PLAIN_MOTION * self._pace
        settled = self._held > (2 if moving else 1) * _SETTLING
        if self._effort:
            found_out = moving and self._tapped not in self._effects
            if way is None or found_out or self._held >= self._tap:
                self._tap = self._held
                self._choose(*RELAXED)
        elif settled and way is not None and length(way) >= near:
            if self._tapped:
                self._effects[self._tapped] = self._effects.get(self._tapped, 0) + self._travel
                lasted = self._seconds_for(length(self._travel))
                self._excess += 0.5 * (np.clip(lasted - self._tap, -0.2, 0.3) - self._excess)
            self._begin_tap(way)
        return self._gesture, self._effort

    def _fits(self, way: np.ndarray) -> dict[str, float]:
        effects = self._effects.items()
        return {gesture: it @ way / length(way) / (length(it) or 1) for gesture, it in effects}

    def _begin_tap(self, way: np.ndarray) -> None:
        fits, self._tap = self._fits(way), _LONGEST_TRY
        if len(fits) == len(_GESTURES) and max(fits.values()) < _TAP_GOOD_ENOUGH:
            self._effects, fits = {}, {}  # The decoder may have missed a try: find out anew.
        if not (gesture := self._untried(fits, _TAP_GOOD_ENOUGH)):
            gesture = max(fits, key=fits.__getitem__)
            seconds = self._seconds_for(0.95 * max(fits[gesture], 0) * length(way))
            self._tap = max(seconds - self._excess, _SHORTEST_TAP)
        self._tapped, self._travel = gesture, np.zeros(2)
        self._choose(gesture, _USUAL_EFFORT)

    def _seconds_for(self, distance: float) -> float:
        due = distance / self._pace  # At full speed.
        return due + _RAMP / 2 if due > _RAMP / 2 else (2 * _RAMP * due) ** 0.5


def combination(wanted: Mapping[str, float]) -> tuple[str, float]:
    """For a decoder that was taught: the gesture and effort that move each axis at its rate."""
    fastest = max(map(abs, wanted.values()), default=0.0)
    if not fastest:
        return RELAXED
    parts = [
        f"{abs(rate) / fastest:.1f}*{gesture_for(axis, rate)}"
        for axis, rate in wanted.items()
        if abs(rate) > 0.2 * fastest
    ]
    return "+".join(parts), max(_USUAL_EFFORT * min(fastest, 1.0), _GENTLE_EFFORT)


def toward_posture(
    errors: Mapping[str, float], tolerance: float, inside: bool
) -> tuple[str, float]:
    """Move every joint that is off, more slowly near the target. Errors are in degrees."""
    near = tolerance if inside else _NEAR * tolerance
    return combination({axis: it / _FAR_DEGREES for axis, it in errors.items() if abs(it) > near})
