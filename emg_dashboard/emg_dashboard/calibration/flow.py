"""From the first cue to a profile in use. It lives in the server, so a closed tab loses nothing."""

import asyncio
import tempfile
import time
from collections.abc import Coroutine
from dataclasses import replace
from enum import Enum, auto
from functools import cache
from pathlib import Path
from typing import Any

from emg_dashboard.background import in_background
from emg_dashboard.calibration.cue_runner import CueRunner
from emg_dashboard.in_use import profile_in_use
from emg_dashboard.link import Link, until
from emg_driver.formats import read_recording
from emg_driver.protocol import Step, load_protocol
from emg_processing.adaptation import adapt, confirms, first_gesture, next_gesture
from emg_processing.learning.held_out import judged
from emg_processing.learning.review import Review, review
from emg_processing.learning.training import train
from emg_processing.profile import Profile, digest_of
from emg_runtime.errors import UserError, explain
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import SIMULATED, Cue

_HOLD_SECONDS = 2.5  # Two are left once the wearer has reacted.
_RELAX = Step(Cue(), 1.5)


class Stage(Enum):
    IDLE = auto()
    CUEING = auto()
    WORKING = auto()
    REVIEW = auto()
    DONE = auto()


class Flow:
    """Each command starts a task, which ends in a stage that waits for the user."""

    def __init__(self, rig: Link) -> None:
        self.stage, self.message, self.problem = Stage.IDLE, "", ""
        self.changes = 0  # Counts the stages, so that a page knows when to redraw.
        self.progress = 0.0
        self.runner: CueRunner | None = None
        self.profile: Profile | None = None
        self.review: Review | None = None
        self.simulated = False
        self.before: bytes | None = None  # The profile that an adaptation has replaced.
        self._rig, self._watchers = rig, 0
        self._redoing = False  # Then there is a result to go back to.
        self._steps: list[Step] = []
        self._task: asyncio.Task | None = None

    def calibrate(self, *protocols: str) -> None:
        async def run() -> None:
            self._steps = load_protocol(*protocols)
            await self._begin_cues("calibration")
            await self._learn(await self._cue(self._steps))

        self._start(run())

    def redo(self, cue: Cue) -> None:
        async def run() -> None:
            self._redoing = True
            try:
                await self._learn(await self._cue([self._step_of(cue), _RELAX]))
            finally:
                self._redoing = False

        self._start(run(), Stage.REVIEW)

    def learn_from(self, bag: Path) -> None:
        async def run() -> None:
            await self._end_cues()
            await self._learn(await in_background(read_recording, bag))

        self._start(run())

    def save(self, name: str) -> None:
        async def run() -> None:
            assert self.profile
            # The whole bag, just as `myoros train` will read it, unless a redo was cut short.
            if (runner := self.runner) and not runner.abandoned:
                await runner.end()
                profile = await in_background(train, [await runner.read()], self._rig.method)
                self.profile = replace(profile, doubt=profile.doubt or self.profile.doubt)
            await self._keep(name, "")

        self._start(run(), Stage.REVIEW)

    def adapt(self) -> None:
        """To a band that has moved. A gesture that it was not fitted to must confirm it."""

        async def run() -> None:
            before = bytes(self._rig.latest("emg/profile").data)
            original, result = Profile.from_bytes(before), None
            rest, gesture = next(filter(is_rest, original.classes), ""), first_gesture(original)
            name = self._adapted_name()
            await self._begin_cues("moved band")
            while gesture:
                steps = [Step(Cue(rest), 1.0), Step(Cue(gesture), _HOLD_SECONDS)]
                recording = await self._cue(steps)
                self._enter(Stage.WORKING, "Finding where the band is…")
                if result and confirms(recording, result.profile, gesture):
                    break
                result = await in_background(adapt, recording, original)
                gesture = result.add or next_gesture(original, recording.classes)
            assert result
            if result.profile.doubt:
                raise UserError(f"The profile stays as it was. {result.profile.doubt}")
            self.profile = result.profile
            await self._keep(name, result.summary(), before)

        self._start(run())

    def undo(self) -> None:
        """Go back to the profile that the adaptation replaced."""

        async def run(before: bytes) -> None:
            with tempfile.TemporaryDirectory(prefix="myoros-") as folder:
                (path := Path(folder) / "before.profile").write_bytes(before)
                await self._use(path, "It is the one from before the adaptation.")
            library = self._rig.library
            library.note_in_use(library.find_profile(digest_of(before)), self._rig.labels.condition)

        if self.before:
            self._start(run(self.before))

    def use(self, path: Path) -> None:
        self._start(self._use(path, f"It is kept in {path}"))

    def cancel(self) -> None:
        """From a redo, back to the result. From anything else, back to the start."""
        if self._redoing:
            self.drop_work()
            self._enter(Stage.REVIEW)
        elif self.stage != Stage.REVIEW:  # A double click must not discard the result too.
            self.leave()

    def drop_work(self) -> None:
        if self._task:
            self._task.cancel()
        self._task = None

    def leave(self) -> None:
        """Whatever was recorded stays in its bag."""
        self.drop_work()

        async def run() -> None:
            await self._end_cues()
            self._enter(Stage.IDLE)

        self._start(run())

    def count_watcher(self, change: int) -> None:
        """Nobody can follow cues that no page shows."""
        self._watchers += change
        if not self._watchers and self.runner:
            self.runner.pause("the page was closed, or lost its connection")

    def _start(self, work: Coroutine[Any, Any, None], fallback: Stage = Stage.IDLE) -> None:
        if self._task and not self._task.done():  # A double click, or a second tab.
            work.close()
            return

        async def run() -> None:
            try:
                await work
            except Exception as error:
                if fallback == Stage.IDLE:
                    await self._end_cues()
                self._enter(fallback, problem=explain(error))

        self._enter(Stage.WORKING, "One moment…")
        self._task = asyncio.create_task(run())

    def _enter(self, stage: Stage, message: str = "", problem: str = "") -> None:
        self.stage, self.message, self.problem, self.progress = stage, message, problem, 0.0
        self.changes += 1

    async def _begin_cues(self, name: str) -> None:
        await self._end_cues()
        self.runner = CueRunner(self._rig, name)
        await self.runner.begin()

    async def _end_cues(self) -> None:
        if self.runner:
            await self.runner.end()
        self.runner = None

    async def _cue(self, steps: list[Step]) -> Recording:
        assert self.runner
        self._enter(Stage.CUEING)
        await self.runner.cue(steps, paused=not self._watchers)
        self._enter(Stage.WORKING, "Relax. Reading the recording…")
        return await self.runner.read()

    async def _learn(self, recording: Recording) -> None:
        self._enter(Stage.WORKING, "Training, and testing on repetitions that it has not seen…")
        profile = await in_background(train, [recording], self._rig.method)
        self.review = result = await in_background(review, recording, profile, self._on_progress)
        self.profile = profile if profile.doubt else judged(profile, result.confusion)
        self.simulated = recording.origin == SIMULATED
        self._enter(Stage.REVIEW)

    def _on_progress(self, share: float) -> None:
        self.progress = share

    def _adapted_name(self) -> str:
        """That of the profile that it comes from, or else the wearer's, with the time."""
        path = profile_in_use(self._rig).path
        origin = path.stem.partition("-adapted-")[0] if path else self._rig.labels.wearer
        return f"{origin[:18]} adapted {time.strftime('%Y%m%d %H%M')}"

    def _step_of(self, cue: Cue) -> Step:
        rounded = replace(cue, effort=round(cue.effort, 4))  # A message has fewer digits.
        return next(
            it for it in self._steps if replace(it.cue, effort=round(it.cue.effort, 4)) == rounded
        )

    async def _keep(self, name: str, remark: str, before: bytes | None = None) -> None:
        assert self.profile
        self.profile.save(path := self._rig.library.new_profile(name))
        await self._end_cues()
        if self.profile.doubt:
            self._enter(Stage.IDLE, problem=f"It is kept in {path}, but no robot runs on it.")
        else:
            await self._use(path, f"{remark} It is kept in {path}".strip(), before)

    async def _use(self, path: Path, remark: str, before: bytes | None = None) -> None:
        await self._rig.use_profile_once_open(path, self._open_hand)
        self.before = before
        self._enter(Stage.DONE, remark)

    async def _open_hand(self) -> None:
        rig = self._rig
        self._enter(Stage.WORKING, "The profile changes once the hand is open. Open your hand.")
        if steered := rig.steerable and rig.intent.gesture:
            rig.steer("open")
        await until(lambda: not rig.hand_is_closed)
        if steered:
            rig.steer("neutral")


@cache
def flow_of(rig: Link) -> Flow:
    return Flow(rig)
