"""Asleep or awake, gestures that are being rejected, and teaching what was not meant."""

from functools import lru_cache
from typing import Any

from nicegui import ui

from emg_dashboard.calibration.flow import flow_of
from emg_dashboard.everyday import RECENT_SECONDS, lessons_of
from emg_dashboard.link import Link
from emg_dashboard.view import Card, banner, button, follow
from emg_dashboard.widgets.sound import Sound
from emg_processing.decoding.meaning import LearnsEverydayLife
from emg_processing.decoding.rejections import Rejections
from emg_processing.profile.registry import find_method
from emg_runtime.safety.engagement import AWAKE, SLEEPING, wakefulness
from emg_runtime.safety.guarded import covered

_HERTZ = {SLEEPING: 330.0, AWAKE: 880.0}
_WORDS = {
    SLEEPING: ("Asleep: the robot holds until you make your wake gesture.", "warn"),
    AWAKE: ("Awake: your wake gesture puts the robot to sleep.", "good"),
}


def build(rig: Link) -> None:
    ui.context.slot.parent.classes("strip")
    _wakefulness(rig)
    lessons = lessons_of(rig)

    def state() -> tuple[Any, ...]:
        return _teachable(rig), lessons.message, lessons.busy, lessons.listening, lessons.can_undo

    follow(state, lambda: _lessons(rig), 0.2)
    _rejections(rig)


def _wakefulness(rig: Link) -> None:
    def state() -> str:
        return wakefulness(it.summary) if (it := rig.latest("rig/state")) else ""

    sound, shown = Sound(), state()

    def show() -> None:
        nonlocal shown
        if now := state():
            banner(*_WORDS[now])
            if shown and shown != now:
                sound.beep(_HERTZ[now])
        shown = now

    follow(state, show)


def _rejections(rig: Link) -> None:
    watch, profile = Rejections(), ""

    def hear(gestures: list[Any]) -> None:
        nonlocal watch, profile
        for it in gestures:
            if it.tick.profile != profile:
                watch, profile = Rejections(), it.tick.profile
            if not it.tick.doubt:
                watch.step(it.name, it.rejected, it.accepted, covered(it.tick))

    def recalibrate() -> None:
        flow_of(rig).adapt()
        ui.navigate.to("/calibrate")

    def show() -> None:
        if watch.mostly:
            with banner("Most of your contractions are being rejected.", "warn"):
                button("Recalibrate in 10 s", recalibrate, main=True)

    rig.watch_all("emg/gesture", hear, rate=2)
    follow(lambda: watch.mostly, show, 0.5).classes("own-row")  # So that it moves no button.


def _lessons(rig: Link) -> None:
    lessons = lessons_of(rig)
    if not _teachable(rig):
        return
    with ui.row().classes("items-center"):
        if lessons.listening:
            button("Finish and learn", lessons.finish, main=True)
        elif not lessons.busy:
            button("I did not mean that", lessons.not_meant, "block").tooltip(
                f"Teaches the last {RECENT_SECONDS:g} s as a movement to ignore."
            )
            button("Teach everyday activity", lessons.listen, "directions_walk")
            if lessons.can_undo:
                button("Undo", lessons.undo, "undo")
    if lessons.message:
        banner(lessons.message, "warn" if lessons.failed else "")


def _teachable(rig: Link) -> bool:
    active = rig.latest("emg/profile")
    return bool(active) and _learns(active.method)


@lru_cache
def _learns(method: str) -> bool:
    return issubclass(find_method(method), LearnsEverydayLife)


VIEWS = [
    # It names what it acts on, so that a replay does not show it.
    Card("Everyday use", build, ["emg/gesture"], ["sim/intent"], 5, ["emg/burst"], width=3),
]
