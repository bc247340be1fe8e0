"""Target Achievement Control and the Motion Test, in sample time."""

import math
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.motions import gesture_for
from emg_runtime.settings import setting
from emg_study.prosthesis.limb import AXES, HIGH, LOW

TAC, MOTION, NONE = "tac", "motion", "none"
READY, REST, REACH, DONE = "ready", "rest", "reach", "done"
_PART_OF_A_MOTION = 0.3  # A rate counts in a decision from this share of the fastest one.


@dataclass(frozen=True)
class TaskSettings:
    task: str = setting(TAC, "Which test to run.", choices=(TAC, MOTION, NONE))
    joints: list[int] = setting([1, 2, 3], "How many joints a trial moves, set by set.", (1, 3))
    motions: list[str] = setting([], "Ask only for these gestures. Empty: all six.")
    repetitions: int = setting(1, "Of each motion in a set.", (1, 100))
    distance: float = setting(30.0, "Degrees from a joint to its target.", (10, 45))
    tolerance: float = setting(5.0, "Degrees that each joint may be off its target.", (0.5, 9))
    dwell: float = setting(2.0, "Seconds to stay in the target.", (0, 30))
    correct: float = setting(1.0, "Seconds of correct decisions that complete a motion.", (0.1, 30))
    timeout: float = setting(15.0, "Seconds after which a trial has failed.", (1, 600))
    rest: float = setting(3.0, "Seconds before each trial.", (0, 600))
    seed: int = setting(0, "Draws the order of the trials.", (0, 2**31))


class Result(NamedTuple):
    """NaN where a measure does not apply, as to most of a failed trial."""

    trial: int
    motion: str
    completed: bool
    completion_seconds: float = math.nan
    selection_seconds: float = math.nan
    path_efficiency: float = math.nan
    accuracy: float = math.nan


def motion_of(signs: np.ndarray) -> str:
    return "+".join(gesture_for(axis, it) for axis, it in zip(AXES, signs, strict=True) if it)


class Task:
    """A target lies off the posture in which its trial begins, so only the wearer moves the limb.

    `window` is the seconds of signal in a decision, which the Motion Test's times include.
    """

    def __init__(self, settings: TaskSettings, posture: np.ndarray) -> None:
        self.settings, self.window = settings, 0.0
        random = np.random.default_rng(settings.seed)
        every = [np.array(it) for it in product((-1, 0, 1), repeat=len(AXES))]
        if allowed := set(settings.motions):
            every = [it for it in every if set(motion_of(it).split("+")) <= allowed]
        self._waiting: list[np.ndarray] = []
        for count in settings.joints if settings.task != NONE else ():
            own = [it for it in every if np.count_nonzero(it) == count] * settings.repetitions
            self._waiting += [own[it] for it in random.permutation(len(own))]
        if not self._waiting and settings.task != NONE:
            raise UserError(
                "No trial is left. Give `motions` enough of pronation, supination, flexion, "
                "extension, fist and open for the number of `joints`."
            )
        self.trial, self.trials = 1, len(self._waiting)
        self.phase = REST if self._waiting else DONE
        self.target, self.motion, self.outcome, self.progress = posture, "", "", 0.0
        self._seconds = 0.0

    def step(self, posture: np.ndarray, rates: np.ndarray, seconds: float) -> Result | None:
        """Call for each decision that counts, with the posture after it."""
        self._seconds += seconds
        if self.phase == REST and self._seconds >= self.settings.rest - 1e-9:
            self._begin(posture)
        elif self.phase == REACH:
            tac = self.settings.task == TAC
            result = self._reach(posture, seconds) if tac else self._make(rates, seconds)
            # A dwell that began in time may end.
            if not result and self._seconds >= self.settings.timeout and not (tac and self._held):
                result = Result(self.trial, self.motion, False, selection_seconds=self._selected)
            if result:
                self.outcome = "completed" if result.completed else "timeout"
                self.phase = REST if self._waiting else DONE
                self.trial += bool(self._waiting)
                self.motion, self.progress, self._seconds = "", 0.0, 0.0
            return result
        return None

    def start_over(self) -> None:
        """A trial that is under way has no result, and is asked for again after a rest."""
        if self.phase == REACH:
            self._waiting.insert(0, self._signs)
            self.phase, self.motion, self.progress, self._seconds = REST, "", 0.0, 0.0

    def _begin(self, posture: np.ndarray) -> None:
        def blocked(signs: np.ndarray) -> np.ndarray:
            target = posture + self.settings.distance * signs
            return ((target < LOW) | (target > HIGH)) & (self.settings.task == TAC)

        joints = np.count_nonzero(self._waiting[0])
        own = [at for at, it in enumerate(self._waiting) if np.count_nonzero(it) == joints]
        signs = self._waiting.pop(min(own, key=lambda at: blocked(self._waiting[at]).sum()))
        self._signs = np.where(blocked(signs), -signs, signs)
        self.target = np.clip(posture + self.settings.distance * self._signs, LOW, HIGH)
        self.phase, self.motion, self._seconds = REACH, motion_of(self._signs), 0.0
        self._start = self._last = posture
        self._held = self._path = self._active = self._efficiency = 0.0
        self._selected = math.nan

    def _reach(self, posture: np.ndarray, seconds: float) -> Result | None:
        self._path += float(np.linalg.norm(posture - self._last))
        self._last = posture
        if np.abs(posture - self.target).max() > self.settings.tolerance:
            self._held = self.progress = 0.0
            return None
        if not self._held:
            self._efficiency = float(np.linalg.norm(posture - self._start)) / self._path
            self._entered = self._seconds
        self._held += seconds
        self.progress = min(self._held / max(self.settings.dwell, 1e-9), 1.0)
        if self._seconds - self._entered < self.settings.dwell - 1e-9:
            return None
        return Result(self.trial, self.motion, True, self._entered, math.nan, self._efficiency)

    def _make(self, rates: np.ndarray, seconds: float) -> Result | None:
        """The clock starts at the first decision that is not rest."""
        if not (self._active or rates.any()):
            return None
        since = self._active + self.window
        self._active += seconds
        decided = np.sign(rates) * (np.abs(rates) >= _PART_OF_A_MOTION * np.abs(rates).max())
        if (decided == self._signs).all():
            self._selected = self._selected if self._held else since
            self._held += seconds
        self.progress = min(self._held / self.settings.correct, 1.0)
        if self._held < self.settings.correct - 1e-9:
            return None
        accuracy = self._held / self._active
        return Result(self.trial, self.motion, True, since, self._selected, accuracy=accuracy)
