"""Runs sets of trials with rests between them. Its only time is what the caller passes in."""

from dataclasses import dataclass

import numpy as np

from emg_study.reaching.arenas import REACHED, TIMEOUT, Arena
from emg_study.reaching.targets import Schedule, Target, TaskSettings

REST, WAITING, REACH, BREAK, DONE = "rest", "waiting", "reach", "break", "done"
READY = "ready"  # For Start.
_FIRST_REST, _LAST_REST = 2.0, 3.0  # Seconds at most: before the first trial, after the last.


@dataclass(frozen=True)
class Result:
    """Trial.msg explains the fields."""

    target: Target
    outcome: str
    seconds: float
    paused: float
    shortest: float
    travelled: float
    overshoots: int
    path: np.ndarray
    inputs: np.ndarray


class Task:
    def __init__(self, schedule: Schedule, arena: Arena, settings: TaskSettings) -> None:
        self.schedule, self.arena, self._settings = schedule, arena, settings
        self.phase, self.seconds = REST, min(settings.rest, _FIRST_REST)
        self.last: Result | None = None
        self._begin_set(schedule.sets[0])

    @property
    def over(self) -> bool:
        return self.phase == DONE and not self.seconds

    def step(
        self, seconds: float, velocity: np.ndarray, inputs: np.ndarray, ready: bool = True
    ) -> Result | None:
        """Return a trial as it ends. The next begins only once the caller is `ready`."""
        if self.phase == READY:
            return None
        if self.phase != BREAK:
            self._set_seconds += seconds
        if self.phase == REACH:
            return self._reach(seconds, velocity, inputs)
        self.seconds = max(self.seconds - seconds, 0.0)
        if not self.seconds and self.phase != DONE:
            self.phase = REACH if ready else WAITING
            if ready:
                self.arena.begin(self.target)
                self._path, self._paused = [self.arena.position], 0.0
                self._inputs: list[np.ndarray] = []
                self._before_dwell = 1
        return None

    def pause(self, seconds: float) -> None:
        """Time in which the player could not act."""
        if self.phase == REACH:
            self._paused += seconds

    def start_over(self) -> None:
        """A trial that is under way has no result, and is asked for again after a rest."""
        if self.phase == REACH:
            self.arena.end()
            self._wait(REST, self._settings.rest)

    def _reach(self, seconds: float, velocity: np.ndarray, inputs: np.ndarray) -> Result | None:
        arena = self.arena
        outcome = arena.judge(velocity, seconds)
        self.seconds += seconds
        self._path.append(arena.position)
        self._inputs.append(inputs)
        if not arena.dwelt:
            self._before_dwell = len(self._path)
        if not outcome and self.seconds < self._settings.timeout - 1e-9:
            return None
        reached, path = outcome == REACHED, np.array(self._path)
        counted = path[: self._before_dwell] if reached else path
        alike = len({len(row) for row in self._inputs}) == 1  # A lab's node may vary them.
        self.last = Result(
            self.target,
            outcome or TIMEOUT,
            self.seconds - reached * arena.dwelt,
            self._paused,
            arena.shortest(),
            float(np.linalg.norm(np.diff(counted, axis=0), axis=1).sum()),
            int(arena.overshoots),
            path,
            np.array(self._inputs) if alike else np.empty((0, 0)),
        )
        arena.end()
        self._go_on()
        return self.last

    def _go_on(self) -> None:
        following = next(self._targets, None)
        if following and self._set_seconds < self.schedule.set_seconds:
            self.target = following
            self._wait(REST, self._settings.rest)
        elif self.target.set + 1 in self.schedule.sets:
            self._begin_set(self.target.set + 1)
            self._wait(BREAK, self._settings.set_rest)
        else:
            self._wait(DONE, _LAST_REST)

    def _begin_set(self, number: int) -> None:
        self._targets, self._set_seconds = self.schedule.targets(number), 0.0
        self.target = next(self._targets)

    def _wait(self, phase: str, seconds: float) -> None:
        self.phase, self.seconds = phase, seconds
