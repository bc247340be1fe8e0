"""From the first cue to a profile in use. It lives in the server, so a closed tab loses nothing."""

import asyncio
import time
from collections.abc import Coroutine
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from pathlib import Path
from typing import Any

from emg_msgs.srv import UseProfile

from emg_dashboard.background import in_background
from emg_dashboard.calibration.sitting import Sitting
from emg_dashboard.gestures import spoken
from emg_dashboard.library import Library
from emg_dashboard.link import Link, until
from emg_driver.formats import read_recording
from emg_driver.protocol import Step, load_protocol
from emg_driver.recording import Recording
from emg_processing.adaptation import adapt, first_gesture
from emg_processing.profile import Profile
from emg_processing.review import Review, review
from emg_processing.takes import is_rest
from emg_processing.training import train
from emg_runtime.errors import UserError, explain
from emg_runtime.samples import SIMULATED, Cue

_HOLD_SECONDS = 2.5  # Two are left once the wearer has reacted.
_RELAX = Step(Cue(), 1.5)


class Stage(Enum):
    IDLE = auto()
    CUEING = auto()
    WORKING = auto()
    REVIEW = auto()
    UNSURE = auto()  # An adaptation asks for another gesture.
    DONE = auto()


class Flow:
    """Each command starts a task, which ends in a stage that waits for the user."""

    def __init__(self, rig: Link) -> None:
        self.stage, self.message, self.problem = Stage.IDLE, "", ""
        self.changes = 0  # Counts the stages, so that a page knows when to redraw.
        self.progress = 0.0
        self.sitting: Sitting | None = None
        self.profile: Profile | None = None
        self.review: Review | None = None
        self.simulated = False
        self.further_gesture = ""
        self._rig, self._watchers = rig, 0
        self._steps: list[Step] = []
        self._original: Profile | None = None
        self._task: asyncio.Task | None = None

    def calibrate(self, *protocols: str) -> None:
        async def run() -> None:
            self._steps = load_protocol(*protocols)
            await self._sit("calibration")
            await self._learn(await self._cue(self._steps))

        self._start(run())

    def redo(self, cue: Cue) -> None:
        async def run() -> None:
            await self._learn(await self._cue([self._step_of(cue), _RELAX]))

        self._start(run())

    def learn_from(self, bag: Path) -> None:
        async def run() -> None:
            await self._end_sitting()
            await self._learn(await in_background(read_recording, bag))

        self._start(run())

    def save(self, name: str) -> None:
        async def run() -> None:
            if sitting := self.sitting:  # The whole bag, just as `myoros train` will read it.
                await sitting.end()
                self.profile = await in_background(train, [await sitting.read()], self._rig.method)
            await self._keep(name, "")

        self._start(run(), Stage.REVIEW)

    def adapt(self) -> None:
        """To a band that has moved. Called again, it adds the gesture that was asked for."""

        async def run(again: bool) -> None:
            if not again:
                self._original = Profile.from_bytes(bytes(self._rig.latest("emg/profile").data))
                self.further_gesture = first_gesture(self._original)
                await self._sit("moved band")
            assert self._original
            rest = next(filter(is_rest, self._original.classes), "")
            steps = [Step(Cue(rest), 1.0), Step(Cue(self.further_gesture), _HOLD_SECONDS)]
            recording = await self._cue(steps)
            self._enter(Stage.WORKING, "Finding where the band is…")
            result = await in_background(adapt, recording, self._original)
            self.profile, self.further_gesture = result.profile, result.add
            if result.add:
                asked = f"It is not sure yet, and needs one more gesture: {spoken(result.add)}."
                self._enter(Stage.UNSURE, asked)
            else:
                await self._keep(
                    _dated("adapted"), f"{result.summary()} {result.warning()}".strip()
                )

        self._start(run(again=self.stage == Stage.UNSURE))

    def accept_adaptation(self) -> None:
        self._start(self._keep(_dated("adapted"), "It was unsure, so try each gesture with care."))

    def use(self, path: Path) -> None:
        self._start(self._use(path, ""))

    def leave(self) -> None:
        """Whatever was recorded stays in its bag."""
        if self._task:
            self._task.cancel()
        self._task = None

        async def run() -> None:
            await self._end_sitting()
            self._enter(Stage.IDLE)

        self._start(run())

    def count_watcher(self, change: int) -> None:
        """Nobody can follow cues that no page shows."""
        self._watchers += change
        if not self._watchers and self.sitting:
            self.sitting.pause("the page was closed, or lost its connection")

    def _start(self, work: Coroutine[Any, Any, None], fallback: Stage = Stage.IDLE) -> None:
        if self._task and not self._task.done():  # A double click, or a second tab.
            work.close()
            return

        async def run() -> None:
            try:
                await work
            except Exception as error:
                if fallback == Stage.IDLE:
                    await self._end_sitting()
                self._enter(fallback, problem=explain(error))

        self._enter(Stage.WORKING, "One moment…")
        self._task = asyncio.create_task(run())

    def _enter(self, stage: Stage, message: str = "", problem: str = "") -> None:
        self.stage, self.message, self.problem, self.progress = stage, message, problem, 0.0
        self.changes += 1

    async def _sit(self, name: str) -> None:
        await self._end_sitting()
        self.sitting = Sitting(self._rig, name)
        await self.sitting.begin()

    async def _end_sitting(self) -> None:
        if self.sitting:
            await self.sitting.end()
        self.sitting = None

    async def _cue(self, steps: list[Step]) -> Recording:
        assert self.sitting
        self._enter(Stage.CUEING)
        await self.sitting.cue(steps, paused=not self._watchers)
        self._enter(Stage.WORKING, "Relax. Reading the recording…")
        return await self.sitting.read()

    async def _learn(self, recording: Recording) -> None:
        self._enter(Stage.WORKING, "Training, and testing on repetitions that it has not seen…")
        self.profile = await in_background(train, [recording], self._rig.method)
        self.review = await in_background(review, recording, self.profile, self._on_progress)
        self.simulated = recording.origin == SIMULATED
        self._enter(Stage.REVIEW)

    def _on_progress(self, share: float) -> None:
        self.progress = share

    def _step_of(self, cue: Cue) -> Step:
        rounded = replace(cue, effort=round(cue.effort, 4))  # A message has fewer digits.
        return next(
            it for it in self._steps if replace(it.cue, effort=round(it.cue.effort, 4)) == rounded
        )

    async def _keep(self, name: str, remark: str) -> None:
        assert self.profile
        self.profile.save(path := Library(self._rig.folder).new_profile(name))
        await self._end_sitting()
        await self._use(path, remark)

    async def _use(self, path: Path, remark: str) -> None:
        while True:
            was_closed = self._closed()
            used, message = await self._rig.call("use_profile", UseProfile, path=str(path))
            if used:
                break
            if not (was_closed and "closed" in message):
                raise UserError(message)
            await self._open_hand("The profile changes once the hand is open. Open your hand.")
        await asyncio.sleep(0.3)
        if self._closed():  # By the cues. Enable would close the robot's hand unasked.
            await self._open_hand("The profile is in use. Open your hand to finish.")
        self._enter(Stage.DONE, f"{remark} It is kept in {path}".strip())

    async def _open_hand(self, message: str) -> None:
        rig = self._rig
        self._enter(Stage.WORKING, message)
        if steered := rig.steerable and rig.intent.gesture:
            rig.steer("open")
        await until(lambda: not self._closed())
        if steered:
            rig.steer("neutral")

    def _closed(self) -> bool:
        state = self._rig.latest("grasp/state")
        return bool(state and state.closed)


@cache
def flow_of(rig: Link) -> Flow:
    return Flow(rig)


def _dated(name: str) -> str:
    return f"{name} {time.strftime('%Y%m%d %H%M')}"
