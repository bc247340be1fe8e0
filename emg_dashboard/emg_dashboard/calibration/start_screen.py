"""Before a calibration: the signal check, the choice of protocol, and the short cuts."""

from typing import Any

from nicegui import ui
from std_srvs.srv import SetBool

from emg_dashboard.calibration.cue_screen import thumbnail
from emg_dashboard.calibration.flow import Flow
from emg_dashboard.calibration.prompter import is_gesture
from emg_dashboard.calibration.signal_check import Finding, SignalCheck
from emg_dashboard.gestures import spoken
from emg_dashboard.library import Library, minutes
from emg_dashboard.link import Link
from emg_dashboard.view import banner, button, follow, note, notify, panel
from emg_dashboard.widgets.scope import Scope
from emg_driver.protocol import describe_protocol, load_protocol
from emg_processing.learning.examples import IGNORE
from emg_processing.profile import Profile

_QUICK, _EXTRAS = "quick", ("movements", "rest", "maximal", "cycles")


def start_screen(rig: Link, flow: Flow) -> None:
    with ui.element("div").classes("halves"):
        with panel("1. Check the signal"):
            _signal_check(rig)
        with ui.element("div").classes("stack"):
            with panel("2. Teach it your gestures"):
                if str(rig.parameters("source").get("source")).startswith("replay:"):
                    banner("The source is a replay, which cannot follow cues.")
                else:
                    _protocols(rig, flow)
            follow(lambda: bool(rig.latest("emg/profile")), lambda: _short_cuts(rig, flow))


def _signal_check(rig: Link) -> None:
    check, findings = SignalCheck(), [Finding("", "Waiting for the signal…")]

    def on_quality(quality: Any) -> None:
        findings[:] = check.update(quality.states, quality.levels)

    if rig.steerable:
        note(
            "The simulated wearer follows the cues by itself. For your own band, start the rig "
            "with --source, such as --source myo. The command myoros doctor looks for devices."
        )
    else:
        note("Wear the band on the thickest part of the forearm, snug, on bare skin.")
    Scope(rig).classes("high")
    rig.watch("emg/quality", on_quality, rate=5)
    follow(findings.copy, lambda: [banner(it.text, it.kind) for it in findings], 0.3)


def _protocols(rig: Link, flow: Flow) -> None:
    def gestures(name: str) -> list[str]:
        steps = [it for it in load_protocol(name) if it.cue.purpose != IGNORE]
        return list(dict.fromkeys(it.cue.name for it in steps if is_gesture(it)))

    def purposes(name: str) -> set[str]:
        return {step.cue.purpose for step in load_protocol(name)} - {""}

    def described(name: str) -> str:
        seconds = sum(step.seconds for step in load_protocol(name))
        return f"{describe_protocol(name)} ({minutes(seconds)})"

    def offer_extras() -> None:
        for name, box in extras.items():
            box.set_visibility(not purposes(name) & purposes(choice.value))

    def start() -> None:
        chosen = [name for name, box in extras.items() if box.value and box.visible]
        flow.calibrate(choice.value, *chosen)

    own = gestures(rig.protocol)
    with ui.element("div").classes("line thumbnails"):
        for name in own:
            with ui.element("div"):
                thumbnail(name)
                note(spoken(name))
    names = dict.fromkeys([_QUICK] * (set(gestures(_QUICK)) == set(own)) + [rig.protocol])
    choice = ui.radio({name: described(name) for name in names}, value=next(iter(names)))
    choice.props("dense aria-label=Protocol").classes("choices").on_value_change(offer_extras)
    with ui.expansion("Add to it").props("dense").classes("extras"):
        extras = {
            name: ui.checkbox(described(name)).props("dense")
            for name in _EXTRAS
            if set(gestures(name)) <= set(own) and (name != "movements" or _QUICK in names)
        }
    offer_extras()
    with ui.element("div").classes("line"):
        button("Start calibration", start, "play_arrow", main=True)
        note("The robot is stopped meanwhile.")


def _short_cuts(rig: Link, flow: Flow) -> None:
    active, saved = rig.latest("emg/profile"), Library(rig.folder).profiles()
    adaptable = active and Profile.from_bytes(bytes(active.data)).examples is not None
    if not (adaptable or saved):
        return
    with panel("Calibrated before?"):
        if adaptable:
            with ui.element("div").classes("line"):
                button("I moved the band", flow.adapt, "autorenew")
                note("One gesture fits the profile in use to the band, and another confirms it.")
        if saved:
            with ui.element("div").classes("line"):
                names = {number: path.stem for number, path in enumerate(saved)}
                choice = ui.select(names, value=0, label="Saved profile").classes("grow")
                choice.props("dense outlined")
                button("Use it", lambda: flow.use(saved[choice.value]))
        if adaptable and rig.has("keep_adapting"):
            _keep_adapting(rig)


def _keep_adapting(rig: Link) -> None:
    async def toggle() -> None:
        notify(*await rig.call("keep_adapting/switch", SetBool, data=switch.value))

    async def revert() -> None:
        notify(*await rig.call("keep_adapting/revert"))

    def show(diagnostics: Any) -> None:
        for line in diagnostics.status:
            if line.name == "keep_adapting: state":
                switch.set_value(line.message.lower().startswith("on"))

    with ui.element("div").classes("line"):
        switch = ui.switch("Keep adapting during use").classes("grow")
        switch.on("update:model-value", toggle)  # Not on a change that the rig reports.
        button("Undo what it learned", revert, "undo")
    rig.watch("diagnostics", show, rate=2)
