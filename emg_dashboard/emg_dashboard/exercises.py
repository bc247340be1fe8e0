"""The two exercises of Meattini et al., and their score."""

from dataclasses import dataclass, field

import numpy as np

TOLERANCE = 0.1


@dataclass(frozen=True)
class Exercise:
    title: str
    instruction: str
    follows: str  # sigma or xi.
    course: tuple[tuple[float, float], ...]  # Seconds and goal, joined by straight lines.
    unscored: tuple[tuple[float, float], ...]  # The time to get there.

    @property
    def seconds(self) -> float:
        return self.course[-1][0]

    def goal(self, seconds: float) -> float:
        return float(np.interp(seconds, *np.transpose(self.course)))


# It never opens fully, since that would leave the grasp.
CLOSURE = Exercise(
    "Follow the ghost",
    "Close and open the hand so that it stays inside the red ghost.",
    "sigma",
    (
        (0, 0.3),
        (4, 0.3),
        (8, 0.9),
        (11, 0.9),
        (14, 0.5),
        (17, 0.5),
        (19, 0.8),
        (24, 0.3),
        (26, 0.3),
    ),
    ((0, 3),),
)
STIFFNESS = Exercise(
    "Hold three stiffnesses",
    "Stiffen your wrist and fingers, without moving them, to hold each level.",
    "xi",
    ((0, 0.25), (8, 0.25), (8.01, 0.5), (15, 0.5), (15.01, 0.75), (22, 0.75)),
    ((0, 3), (8, 10), (15, 17)),
)


@dataclass
class Attempt:
    exercise: Exercise
    times: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    _errors: list[float] = field(default_factory=list)

    @property
    def now(self) -> float:
        return self.times[-1] if self.times else 0.0

    @property
    def finished(self) -> bool:
        return self.now >= self.exercise.seconds

    @property
    def score(self) -> float:
        """The share of the scored time that was spent within the tolerance of the goal."""
        return float(np.mean(np.abs(self._errors) <= TOLERANCE)) if self._errors else 0.0

    @property
    def rms_error(self) -> float:
        return float(np.sqrt(np.mean(np.square(self._errors)))) if self._errors else 0.0

    def add(self, value: float, seconds: float) -> None:
        """One decision, which stands for `seconds`."""
        if not self.finished:
            self.times.append(self.now + seconds)
            self.values.append(value)
            if not any(start <= self.now < stop for start, stop in self.exercise.unscored):
                self._errors.append(value - self.exercise.goal(self.now))
