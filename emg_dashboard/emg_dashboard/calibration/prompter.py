"""Walks a wearer through a protocol. The caller passes in the time, which is sample time."""

from collections.abc import Sequence
from dataclasses import replace

from emg_driver.protocol import Step, load_protocol
from emg_processing.learning.examples import IGNORE
from emg_runtime.recording import is_rest
from emg_runtime.samples import Cue

LEAD_IN = Step(Cue(), 2.0)  # Before the first step, and after a pause or a redo.


class Prompter:
    def __init__(self, steps: Sequence[Step]) -> None:
        self.steps = list(steps)
        self.paused = False
        self.left = LEAD_IN.seconds  # Of this step.
        self._index = self._reached = 0
        self._leading = True
        self._until: float | None = None

    @property
    def finished(self) -> bool:
        return self._index == len(self.steps)

    @property
    def step(self) -> Step:
        """What the wearer is to do now."""
        return LEAD_IN if self._leading or self.finished else self.steps[self._index]

    @property
    def upcoming(self) -> Step | None:
        """The next gesture."""
        return next(filter(is_gesture, self.steps[self._index + (not self._leading) :]), None)

    @property
    def latest(self) -> Step | None:
        """The gesture that `redo` would repeat: this one, or else the last."""
        return next(filter(is_gesture, reversed(self.steps[: self._reached])), None)

    @property
    def seconds_to_go(self) -> float:
        return self.left + sum(it.seconds for it in self.steps[self._index + (not self._leading) :])

    def repetitions(self, step: Step) -> int:
        kind = replace(step.cue, repetition=0)
        return max(it.cue.repetition for it in self.steps if replace(it.cue, repetition=0) == kind)

    def advance(self, now: float) -> None:
        """A step always gets its whole time, however late this is called."""
        if self.paused or self.finished:
            return
        if self._until is not None and now >= self._until:
            self._index += not self._leading
            self._leading, self._until = False, None
            self._reached = self._index + 1
        if self._until is None:
            self._until = now + self.step.seconds
        self.left = self._until - now

    def restart_step(self) -> None:
        """Its time counts from the next `advance`."""
        self.left, self._until = self.step.seconds, None

    def pause(self) -> None:
        """The step that is cut short starts again on `resume`."""
        self.paused = True
        self._lead_in()

    def resume(self) -> None:
        self.paused = False

    def redo(self) -> None:
        if step := self.latest:
            self._index, self.paused = self.steps.index(step), False
            self._reached = self._index + 1
            self._lead_in()

    def _lead_in(self) -> None:
        self._leading = True
        self.restart_step()


def taught_gestures(protocol: str) -> list[str]:
    steps = [it for it in load_protocol(protocol) if it.cue.purpose != IGNORE]
    return list(dict.fromkeys(it.cue.name for it in steps if is_gesture(it)))


def is_gesture(step: Step) -> bool:
    return bool(step.cue.name) and not is_rest(step.cue.name)
