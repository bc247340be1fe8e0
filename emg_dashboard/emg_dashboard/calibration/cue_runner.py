"""Cues a wearer on emg/cue, with the robot stopped, while the recorder writes a bag."""

import asyncio
import time
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

from emg_msgs.msg import Cue as CueMessage
from emg_msgs.srv import Record

from emg_dashboard.background import in_background
from emg_dashboard.calibration.prompter import Prompter
from emg_dashboard.link import Link
from emg_driver.formats import read_recording
from emg_driver.protocol import USUAL_EFFORT, Step
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue

_POLL_SECONDS = 0.02
_PATIENCE_SECONDS = 1.5  # With a missing or failed signal, before a pause.
_CUEING = "a calibration is cueing gestures; finish or cancel it first"
_FLUSH_SECONDS, _READS = 0.7, 8


class CueRunner:
    def __init__(self, rig: Link, name: str) -> None:
        self.prompter = Prompter([])
        self.paused_because = ""
        self.shown: Step | None = None  # The step that a page has confirmed.
        self.bag = Path()
        self._rig, self._name = rig, name
        self._own_bag = False
        self._was_playing = rig.has("sim_player") and not rig.intent.gesture
        self._cue: Cue | None = None
        self._named: list[Cue] = []  # Every cue with a label that was published.
        self.abandoned: set[int] = set()  # Those of them that belong to a redo that was cut short.

    @property
    def recording(self) -> bool:
        return self._rig.recording == str(self.bag)

    async def begin(self) -> None:
        """A recording that is already running is used, and left running."""
        rig = self._rig
        if not rig.has_signal:
            raise UserError("Not started, as there was no signal. Start again once there is one.")
        rig.veto(_CUEING)
        self._prompt(Step(Cue(), 1.0))
        await asyncio.sleep(_FLUSH_SECONDS)  # The simulated wearer's own cues end first.
        self._own_bag = not rig.recording
        self.bag = Path(rig.recording or rig.library.new_bag(self._name))
        if self._own_bag:
            started, message = await rig.call("record", Record, path=str(self.bag))
            if not started:
                raise UserError(message)
            await self._until_recording(True)

    async def cue(self, steps: Sequence[Step], paused: bool) -> None:
        """Return once the wearer has been through them all."""
        self.prompter = prompter = Prompter(steps)
        prompter.paused, self.paused_because, self.shown = paused, "", None
        first = len(self._named)
        self._rig.veto(_CUEING)
        await self._rig.call("stop")  # The gestures must not move the robot.
        trouble, since = self._trouble(), time.monotonic()
        accepted = trouble  # Whoever starts or resumes with a bad channel means to go on.
        try:
            while not prompter.finished:
                if not self.recording:
                    raise UserError(f"The recording ended early. What there is, is in {self.bag}.")
                if (now := self._trouble()) != trouble:
                    trouble, since = now, time.monotonic()
                if prompter.paused or not trouble:
                    accepted = trouble
                elif time.monotonic() - since > _PATIENCE_SECONDS and (
                    trouble != accepted or not self._rig.has_signal
                ):
                    self.pause(trouble)
                # The wearer follows the page, so the labels and the clock wait for a slow one.
                if prompter.paused or self.shown == prompter.step:
                    self._prompt(prompter.step)
                    block = self._rig.latest("emg/raw")
                    prompter.advance(block.first / block.rate)
                else:
                    prompter.restart_step()
                await asyncio.sleep(_POLL_SECONDS)
        finally:
            if prompter.finished:  # A repetition that is made again replaces its earlier takes.
                again = {cue for cue in self._named[first:] if cue.repetition}
                self.abandoned = {at for at in self.abandoned if self._named[at] not in again}
            else:
                self.abandoned.update(range(first, len(self._named)))
            self._rig.veto("")
            self._prompt(Step(Cue(), 1.0))

    def pause(self, reason: str = "") -> None:
        if not (self.prompter.paused or self.prompter.finished):
            self.paused_because = reason
            self.prompter.pause()

    async def read(self) -> Recording:
        """The bag so far. In one that was running before, earlier cues are left out."""
        wanted = [(cue.name, cue.repetition) for cue in self._named]
        for _ in range(_READS):
            await asyncio.sleep(_FLUSH_SECONDS if self.recording else 0)
            recording = await in_background(read_recording, self.bag)
            cues = recording.cues
            own = [(row, cue) for row, cue in cues if cue.name][-len(wanted) :]
            if [(cue.name, cue.repetition) for _, cue in own] == wanted and not cues[-1][1].name:
                void = {own[at][0] for at in self.abandoned}
                kept = cues[cues.index(own[0]) :]
                return replace(
                    recording, cues=[(at, Cue() if at in void else it) for at, it in kept]
                )
        raise UserError(f"{self.bag} lacks some cues. Look at the terminal, and try again.")

    async def end(self) -> None:
        self._rig.veto("")
        if self._was_playing:  # Left relaxed, the simulated wearer would fail every trial.
            self._rig.steer("")
        if self._own_bag and self.recording:
            await self._rig.call("record", Record, path="")
            await self._until_recording(False)

    async def _until_recording(self, wanted: bool) -> None:
        """The topic may lag behind the service's answer."""
        deadline = time.monotonic() + 5.0
        while self.recording != wanted and time.monotonic() < deadline:
            await asyncio.sleep(_POLL_SECONDS)

    def _trouble(self) -> str:
        if not self._rig.has_signal:
            return "the signal has stopped"
        quality = self._rig.latest("emg/quality")
        return quality.problem if quality else ""

    def _prompt(self, step: Step) -> None:
        cue, rig = step.cue, self._rig
        if cue == self._cue:
            return
        self._cue, block = cue, rig.latest("emg/raw")
        self._named += [cue] if cue.name else []
        sample = block.first + len(block.samples) // max(block.channels, 1)
        fields = asdict(cue) | {"effort": float(cue.effort)}
        rig.publish("emg/cue", CueMessage(stamp=block.stamp, sample=sample, **fields))
        if rig.steerable:
            rig.steer(cue.name or "neutral", cue.effort or USUAL_EFFORT, step.cocontraction)
