"""A simulated player. Like the paper's subjects, it must find out what each contraction does."""

import numpy as np

from arm_controller.poses import length

RELAXED = ("neutral", 0.0)
_GESTURES = (
    *("flexion", "extension", "radial", "ulnar"),
    *("open", "fist", "supination", "pronation", "three_fingers", "pinch"),
)
_USUAL_EFFORT, _LEAST_EFFORT, _MOST_EFFORT = 0.5, 0.08, 0.7
_TRY_EFFORT = 0.25
_GOOD_ENOUGH = 0.85  # Cosine between a known effect and the way to go; below it, try a new one.
_LOYALTY = 0.15  # A change of gesture costs time, so the new one must be this much better.
_APPROACH_SECONDS, _MEMORY_SECONDS = 0.6, 2.0


class Player:
    """Distances are in the task's unit. `pace` is the speed that it likes to move at."""

    def __init__(self, pace: float) -> None:
        self._pace = pace
        self._effects: dict[str, np.ndarray] = {}  # Velocity for an effort of 1.
        self._watched: dict[str, float] = {}
        self._gesture, self._effort = RELAXED
        self._held, self._seen = 0.0, np.zeros(2)

    def step(
        self,
        way: np.ndarray | None,
        near: float,
        velocity: np.ndarray,
        seconds: float,
        graded: bool,
    ) -> tuple[str, float]:
        """The gesture and effort that cover `way` to within `near`, having seen `velocity`.

        `graded` is false for a decoder of gestures, which is slower and ignores the effort.
        """
        lag = 0.12 if graded else 0.3
        self._held += seconds
        self._seen = self._seen + min(seconds / 0.1, 1) * (velocity - self._seen)
        if self._effort and self._held > 1.5 * lag:
            self._learn(velocity / self._effort, seconds)
        if way is None or length(way := way - lag * self._seen) < near:
            self._choose(*RELAXED)
        elif not self._effort or self._watched.get(self._gesture, 0) > 2 * lag:
            self._steer(way, lag, graded)
        return self._gesture, self._effort

    def _learn(self, effect: np.ndarray, seconds: float) -> None:
        watched = self._watched[self._gesture] = self._watched.get(self._gesture, 0) + seconds
        known = self._effects.get(self._gesture, effect)
        share = min(seconds / min(watched, _MEMORY_SECONDS), 1)
        self._effects[self._gesture] = known + share * (effect - known)

    def _steer(self, way: np.ndarray, lag: float, graded: bool) -> None:
        strongest = max(map(length, self._effects.values()), default=0.0)
        fits = {
            gesture: effect @ way / length(way) / max(length(effect), 0.2 * strongest, 1e-9)
            for gesture, effect in self._effects.items()
        }
        loyalty = _LOYALTY if self._held > 2 * lag else 2.0
        best = max(fits, key=lambda it: fits[it] + loyalty * (it == self._gesture), default="")
        untried = [gesture for gesture in _GESTURES if gesture not in fits]
        enough = _GOOD_ENOUGH if graded else 0.6
        if untried and max(fits.values(), default=0) < enough:
            self._choose(untried[0], _TRY_EFFORT if graded else _USUAL_EFFORT)
            return
        speed = min(self._pace, max(length(way) / _APPROACH_SECONDS, 0.2 * self._pace))
        effort = speed / max(length(self._effects[best]), 1e-9) if graded else _USUAL_EFFORT
        self._choose(best, min(max(effort, _LEAST_EFFORT), _MOST_EFFORT))

    def _choose(self, gesture: str, effort: float) -> None:
        if gesture != self._gesture:
            self._held = 0.0
        self._gesture, self._effort = gesture, effort
