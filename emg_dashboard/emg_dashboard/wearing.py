"""The change from one wearer, visit or condition to the next."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from emg_msgs.srv import Label, UseProfile
from nicegui import ui

from emg_dashboard.calibration.flow import Stage, flow_of
from emg_dashboard.feed import Answer
from emg_dashboard.in_use import profile_in_use
from emg_dashboard.library import Library, has_digest
from emg_dashboard.link import Link, until
from emg_dashboard.view import notify
from emg_runtime.errors import UserError, explain
from emg_runtime.labels import Labels
from emg_study.reaching.task import READY

_NEWS_SECONDS = 3.0  # A topic may lag behind a service's answer.


async def choose(rig: Link, labels: Labels) -> None:
    """Label all that follows, and take up the profile that goes with the labels."""
    client = ui.context.client  # The button may be gone before the answer comes.
    try:
        labels = labels.checked()
        known = [*(rig.design.wearers if rig.design else []), *rig.library.wearers()]
        same = (it for it in known if it.casefold() == labels.wearer.casefold())
        labels = labels._replace(wearer=next(same, labels.wearer))
        answer = await _choose(rig, labels)
    except (UserError, OSError) as error:
        answer = Answer(False, explain(error))
    with client:
        notify(*answer)


async def _choose(rig: Link, labels: Labels) -> Answer:
    before, task, flow = rig.labels, rig.task, flow_of(rig)
    if labels != before:
        if flow.runner:
            raise UserError("A calibration is under way. Finish or cancel it first.")
        if task and task.phase != READY and rig.task_waits:
            raise UserError("A task is under way. Finish it, or end its recording, first.")
        if rig.recording and not rig.records_the_whole_run:
            raise UserError("A recording belongs to one wearer, visit and condition. End it first.")
    profile = Library(rig.folder, labels.wearer).usual_profile(labels.condition)
    if active := rig.latest("emg/profile"):
        profile = None if profile and has_digest(profile, active.digest) else profile
    if (profile and active) or labels.wearer != before.wearer:
        if not (answer := await rig.call("stop")).success:
            return answer
        await _soon(lambda: rig.latest("rig/state").latched)
    rig.library.note_labels(labels)
    if not (answer := await rig.call("label", Label, **labels._asdict())).success:
        return answer
    await _soon(lambda: rig.labels == labels)
    if flow.stage != Stage.IDLE and labels != before:
        flow.leave()  # The last wearer's result is not this one's.
    if profile and rig.has("emg/profile"):
        used, message = await rig.call("use_profile", UseProfile, path=str(profile))
        if not used:
            return Answer(False, f"{answer.message} The profile has not changed. {message}")
        await _soon(lambda: profile_in_use(rig).path == profile)
    stopped = " Press Enable when ready." if rig.latest("rig/state").latched else ""
    return Answer(True, answer.message + stopped)


async def _soon(condition: Callable[[], Any]) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(_NEWS_SECONDS):
            await until(condition)
