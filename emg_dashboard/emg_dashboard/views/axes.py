"""Proportional control: the axes, the prosthesis's tests, episodes, and two-site thresholds."""

from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.link import Link
from emg_dashboard.task_summary import Results, task_summary
from emg_dashboard.view import Card, Page, button, follow, note, notify, panel
from emg_dashboard.widgets.colours import BLUE, GREY, ORANGE
from emg_dashboard.widgets.meters import Meter, Meters
from emg_processing.decoding.contract import method_of
from emg_processing.decoding.sites import HasSites
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels
from emg_runtime.motions import OPPOSITES, gesture_for
from emg_study.prosthesis.report import posture_sections
from emg_study.prosthesis.tasks import DONE, REACH, READY, TAC

_FAR = 45.0  # Degrees that fill a bar.
_HEADROOM = 2.0  # A site's bar and sliders end at this many times its full-speed level.


def axes(rig: Feed) -> None:
    meters, none = Meters(), note("None yet. They come from a proportional profile.")

    def rows(name: str, value: float) -> list[Meter]:
        if name not in OPPOSITES:
            return [Meter(spoken(name), abs(value), f"{value:.0%}")]
        ways = zip(OPPOSITES[name], (max(0.0, value), max(0.0, -value)), strict=True)
        return [Meter(way, it, f"{it:.0%}", BLUE if it else GREY) for way, it in ways]

    def show(message: Any) -> None:
        none.set_visibility(False)
        meters.show(
            row for it in zip(message.names, message.values, strict=True) for row in rows(*it)
        )

    rig.watch("emg/axes", show, rate=10)


def posture_test(rig: Feed) -> None:
    task_summary(rig, _results)
    words, meters, last = ui.label().classes("words").props("role=status"), Meters(), note()

    def show(state: Any) -> None:
        asked = spoken(state.motion).replace("+", " + ") if state.phase == REACH else "relax"
        if state.phase == READY:
            words.set_text("Press Start when you are ready")
        elif state.phase == DONE:
            words.set_text("The test is done." if state.trials else "Move freely.")
        else:
            words.set_text(f"Trial {state.trial} of {state.trials}: {asked}")
        paused = state.tick.doubt and f"Paused: {state.tick.doubt}."
        last.set_text(paused or (state.outcome and f"Last trial: {state.outcome}."))
        rows = [Meter("progress", state.progress, f"{state.progress:.0%}")]
        if state.phase == REACH and state.task == TAC:
            for name, at, target in zip(state.names, state.position, state.target, strict=True):
                off = abs(target - at)
                near, way = off <= state.tolerance, gesture_for(name, target - at)
                rows.append(Meter(way, off / _FAR, f"{off:.0f}°", BLUE if near else ORANGE, near))
        meters.show(rows)

    rig.watch("study/posture", show, rate=10)


def _results(bag: Path, wearer: str) -> Results:
    for section in posture_sections([bag]):
        header, *rows = section.tables[0]
        if own := [it for it in rows if wearer in ("", it[0])]:
            measures = header.index("Joints")  # The page's header says whose they are.
            return [it[measures:] for it in [header, *own]], Labels(wearer, *own[-1][1:3])
    return None


def episodes(rig: Feed) -> None:
    async def mark(name: str) -> None:
        if name == "start" and isinstance(rig, Link) and not rig.recording:
            notify(False, "Nothing is being recorded. Start a recording first.")
        else:
            notify(*await rig.call(f"episode/{name}"))

    with ui.element("div").classes("line"):
        for name, label in {"start": "Start episode", "keep": "Keep", "discard": "Discard"}.items():
            button(label, partial(mark, name))
    last = note("To export the kept ones: myoros episodes BAG -o OUT.csv")
    rig.watch("study/episode", lambda it: last.set_text(f"Episode {it.number}: {it.mark}."))


def sites(rig: Link) -> None:
    follow(lambda: getattr(rig.latest("emg/profile"), "digest", ""), lambda: _sites(rig), 0.5)


def _sites(rig: Link) -> None:
    active = rig.latest("emg/profile")
    profile = Profile.from_bytes(bytes(active.data)) if active else None
    with panel("Thresholds and gains"):
        if profile and isinstance(method := method_of(profile), HasSites):
            _adjust(rig, profile, method)
        else:
            note("These belong to a two-site profile, and the one in use is of another kind.")


def _adjust(rig: Link, profile: Profile, method: HasSites) -> None:
    own, bars, sliders = method.sites(profile), [], []
    note("A site moves the robot from its threshold on, and at full speed from the second mark.")
    for site in own:
        bars.append(Meters().classes("site"))
        marks = {"min": 100 * site.threshold / site.full / _HEADROOM, "max": 100 / _HEADROOM}
        marks = {key: round(it, 1) for key, it in marks.items()}
        slider = ui.range(min=0, max=100, step=0.1, value=marks).classes("q-mb-lg")
        sliders.append(slider.props("label-always switch-label-side"))

    def show(rms: Any) -> None:
        for site, bar, slider in zip(own, bars, sliders, strict=True):
            share = rms.values[site.channel] / site.full / _HEADROOM if len(rms.values) else 0.0
            colour = BLUE if 100 * share > slider.value["min"] else GREY
            name = f"{site.name}, channel {site.channel + 1}"
            bar.show([Meter(name, share, f"{100 * share:.0f}", colour)])

    async def apply() -> None:
        changed = [
            site._replace(threshold=step * it.value["min"], full=step * it.value["max"])
            for site, it in zip(own, sliders, strict=True)
            for step in [_HEADROOM * site.full / 100]
        ]
        try:
            adjusted = method.with_sites(profile, changed)
            adjusted.save(path := rig.library.new_profile("adjusted"))
        except UserError as error:
            notify(False, str(error))
        else:
            notify(*await rig.use_profile(path))

    rig.watch("emg/rms", show, rate=15)
    button("Apply", apply, main=True)


VIEWS = [
    Card("Axes", axes, needs=["emg/axes"], order=21),
    Card("Test", posture_test, needs=["prosthesis"], order=15),
    Card("Episodes", episodes, needs=["teleop"], order=15),
    Page("Sites", sites, needs=["axes"], order=15),
]
