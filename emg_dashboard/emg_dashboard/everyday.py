"""Teaches the profile in use what to ignore, from the live signal. It lives in the server."""

import asyncio
import time
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from emg_dashboard.background import in_background
from emg_dashboard.link import Link, until
from emg_processing.learning.everyday import ignoring
from emg_processing.profile import Profile, digest_of
from emg_runtime.errors import UserError, explain
from emg_runtime.recording import Recording
from emg_runtime.ros.messages import block_of, stream_of, with_channels

RECENT_SECONDS, ACTIVITY_SECONDS = 5.0, 120.0
_LEAST_ACTIVITY_SECONDS = 5.0
_LISTENING = "everyday activity is being recorded; finish that first"


class Lessons:
    def __init__(self, rig: Link) -> None:
        self.message, self.failed, self.listening = "", False, False
        self._rig = rig
        self._undone: list[tuple[bytes, str]] = []  # Each profile, and the digest that replaced it.
        self._task: asyncio.Task | None = None

    @property
    def busy(self) -> bool:
        return bool(self._task and not self._task.done())

    @property
    def can_undo(self) -> bool:
        """Not once another profile has been chosen, which Undo would throw away."""
        active = self._rig.latest("emg/profile")
        return bool(active and self._undone and self._undone[-1][1] == active.digest)

    def not_meant(self) -> None:
        """The last few seconds were no command."""
        blocks = self._rig.recent("emg/raw")
        self._start(self._teach(blocks, RECENT_SECONDS))

    def listen(self) -> None:
        """Nothing is a command until `finish`, or for two minutes. The robot is stopped first."""

        async def run() -> None:
            rig, blocks = self._rig, dict[int, Any]()
            rig.veto(_LISTENING)
            stopped, message = await rig.call("stop")
            if not stopped:
                rig.veto("")
                raise UserError(message)
            self.listening, began = True, time.monotonic()
            self.message = "Walk, type, write or use your phone. Make no command gesture."
            seen = {it.first for it in rig.recent("emg/raw")}
            try:
                while self.listening and time.monotonic() - began < ACTIVITY_SECONDS:
                    await asyncio.sleep(0.2)
                    blocks |= {it.first: it for it in rig.recent("emg/raw") if it.first not in seen}
            finally:
                self.listening = False
                rig.veto("")
            if time.monotonic() - began < _LEAST_ACTIVITY_SECONDS:
                raise UserError("That was too short to learn from. Go on for a minute or two.")
            await self._teach(list(blocks.values()), ACTIVITY_SECONDS)
            self.message += " Press Enable to go on."

        self._start(run())

    def finish(self) -> None:
        self.listening = False

    def undo(self) -> None:
        async def run() -> None:
            await self._use(self._undone[-1][0], "undone")
            self._undone.pop()
            self.message = "Undone: the profile is as it was."

        if self.can_undo:
            self._start(run())

    def _start(self, work: Any) -> None:
        if self.busy:  # A double click, or a second tab.
            work.close()
            return

        async def run() -> None:
            try:
                await work
            except Exception as error:
                self.message, self.failed = explain(error), True

        self.message, self.failed = "One moment…", False
        self._task = asyncio.create_task(run())

    async def _teach(self, blocks: Sequence[Any], seconds: float) -> None:
        if not (blocks and self._rig.has_signal):
            raise UserError("There is no signal to learn from. Check the device.")
        self.message, before = "Learning…", bytes(self._rig.latest("emg/profile").data)
        recording = _recording(blocks, self._rig.latest("emg/channels"), seconds)
        old = await in_background(Profile.from_bytes, before)
        new, spared = await in_background(ignoring, old, [recording])
        alike = f"too like your {' and '.join(spared)} to be ignored"
        if new is old:
            raise UserError(
                f"Nothing has changed: that was {alike}. A wake gesture can guard against it."
                if spared
                else "Nothing has changed: none of that looked like a gesture."
            )
        data = await in_background(new.to_bytes)
        path = await self._use(data, "taught")
        self._undone.append((before, digest_of(data)))
        remark = f" A part was {alike}." if spared else ""
        self.message = f"That is now taken for rest.{remark} The profile is kept in {path}."

    async def _use(self, data: bytes, name: str) -> Path:
        rig = self._rig
        path = rig.library.new_profile(f"{name} {time.strftime('%Y%m%d %H%M')}")
        path.write_bytes(data)
        await rig.use_profile_once_open(path, self._wait_for_open_hand)
        return path

    async def _wait_for_open_hand(self) -> None:
        self.message = "The profile changes once the hand is open."
        await until(lambda: not self._rig.hand_is_closed)


@cache
def lessons_of(rig: Link) -> Lessons:
    return Lessons(rig)


def _recording(blocks: Sequence[Any], channels: Any, seconds: float) -> Recording:
    """The last `seconds` of these messages of emg/raw. One that was missed leaves a gap."""
    stream, parts, gaps, rows, expected = stream_of(blocks[-1]), [], [], 0, None
    oldest = blocks[-1].first - seconds * stream.rate
    for block in blocks:
        if oldest <= block.first <= blocks[-1].first and block.channels == stream.channels:
            parts.append(samples := block_of(block).samples)
            gaps += [rows] if rows and (block.gap or block.first != expected) else []
            rows, expected = rows + len(samples), block.first + len(samples)
    stream = with_channels(stream, channels) if channels else stream
    return Recording("The signal", np.concatenate(parts), stream, gaps)
