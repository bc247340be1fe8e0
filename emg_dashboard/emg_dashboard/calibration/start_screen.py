"""Before a calibration: the signal check, the choice of protocol, and the short cuts."""

from typing import Any

from nicegui import ui
from std_srvs.srv import SetBool

from emg_dashboard.calibration.cue_screen import thumbnail
from emg_dashboard.calibration.flow import Flow
from emg_dashboard.calibration.prompter import taught_gestures
from emg_dashboard.calibration.signal_check import Finding, SignalCheck
from emg_dashboard.gestures import spoken
from emg_dashboard.in_use import profile_in_use
from emg_dashboard.library import Library, minutes
from emg_dashboard.link import NO_SIGNAL, Link
from emg_dashboard.view import banner, button, follow, note, notify, panel
from emg_dashboard.widgets.heat_map import signal_view
from emg_driver.protocol import describe_protocol, load_protocol
from emg_processing.profile import Profile

_WAITING = Finding("", "Waiting for the signal…")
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
            follow(
                lambda: (bool(rig.latest("emg/profile")), rig.labels, profile_in_use(rig)),
                lambda: _short_cuts(rig, flow),
            )


def _signal_check(rig: Link) -> None:
    check, findings = SignalCheck(), [_WAITING]

    def on_quality(quality: Any) -> None:
        findings[:] = check.update(quality.states, quality.levels)

    def verdict() -> list[Finding]:
        nonlocal check
        if rig.has_signal:
            return findings.copy()
        check, findings[:] = SignalCheck(), [_WAITING]  # The band may come back worn otherwise.
        return [Finding("bad", NO_SIGNAL)]

    if rig.steerable:
        note(
            "The simulated wearer follows the cues by itself. For your own band, start the rig "
            "with --source, such as --source myo. The command myoros doctor looks for devices."
        )
    else:
        note("Wear the band on the thickest part of the forearm, snug, on bare skin.")
    signal_view(rig, "high")
    rig.watch("emg/quality", on_quality, rate=5)
    follow(verdict, lambda: [banner(it.text, it.kind) for it in verdict()], 0.3)


def _protocols(rig: Link, flow: Flow) -> None:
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

    own = taught_gestures(rig.protocol)
    with ui.element("div").classes("line thumbnails"):
        for name in own:
            with ui.element("div"):
                thumbnail(name)
                note(spoken(name))
    names = dict.fromkeys([_QUICK] * (set(taught_gestures(_QUICK)) == set(own)) + [rig.protocol])
    names |= dict.fromkeys(["positions"] * (_QUICK in names))
    choice = ui.radio({name: described(name) for name in names}, value=next(iter(names)))
    choice.props("dense aria-label=Protocol").classes("choices").on_value_change(offer_extras)
    with ui.expansion("Add to it").props("dense").classes("extras"):
        extras = {
            name: ui.checkbox(described(name)).props("dense")
            for name in _EXTRAS
            if set(taught_gestures(name)) <= set(own) and (name != "movements" or _QUICK in names)
        }
    offer_extras()
    with ui.element("div").classes("line"):
        button("Start calibration", start, "play_arrow", main=True)
        note("The robot is stopped meanwhile.")


def _short_cuts(rig: Link, flow: Flow) -> None:
    active, in_use = rig.latest("emg/profile"), profile_in_use(rig).path
    saved = list(dict.fromkeys([*rig.library.profiles(), *Library(rig.folder).profiles()]))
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
                names = {at: it.stem + " (in use)" * (it == in_use) for at, it in enumerate(saved)}
                shown = in_use if active else rig.library.usual_profile(rig.labels.condition)
                value = saved.index(shown) if shown in saved else None
                choice = ui.select(names, value=value, label="Saved profile").classes("grow")
                choice.props("dense outlined")
                use = button("Use it", lambda: flow.use(saved[choice.value]))
                use.set_enabled(value is not None)
                choice.on_value_change(use.enable)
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
        switch = ui.switch("Keep adapting during use").classes("field")
        switch.on("update:model-value", toggle)  # Not on a change that the rig reports.
        button("Undo what it learned", revert, "undo")
    rig.watch("diagnostics", show, rate=2)
