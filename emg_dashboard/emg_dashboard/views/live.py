"""The Live page: what needs doing, and every card that suits the rig."""

from diagnostic_msgs.msg import DiagnosticStatus
from nicegui import ui

from emg_dashboard.calibration.flow import flow_of
from emg_dashboard.link import Link
from emg_dashboard.view import Page, banner, button, follow, show_cards
from emg_dashboard.wearer_controls import wearer_controls

_MOST_PROBLEMS = 3
_SAID_ELSEWHERE = (": motion", ": profile")


def build(rig: Link) -> None:
    follow(lambda: _next_step(rig), lambda: _lead(rig), 0.5)
    wearer_controls(rig)
    follow(lambda: _problems(rig), lambda: [banner(it, "warn") for it in _problems(rig)], 1.0)
    show_cards(rig)


def _next_step(rig: Link) -> tuple[str, str]:
    """What to say, and the label of the way to the Calibrate page."""
    if flow_of(rig).runner:
        return "A calibration is waiting for you.", "Go on with it"
    if rig.has("emg/profile") and not rig.latest("emg/profile"):
        return "The robot holds until it has learned your gestures.", "Calibrate now"
    return "", ""


def _lead(rig: Link) -> None:
    words, label = _next_step(rig)
    if words:
        with banner(words):
            button(label, lambda: ui.navigate.to("/calibrate"), main=True)


def _problems(rig: Link) -> list[str]:
    state, diagnostics = rig.latest("rig/state"), rig.latest("diagnostics")
    problems = [
        f"{line.hardware_id}: {line.message}"
        for line in (diagnostics.status if diagnostics else [])
        if line.level != DiagnosticStatus.OK and not line.name.endswith(_SAID_ELSEWHERE)
    ]
    if state and state.latched and state.hold != "stopped":
        problems.insert(0, f"The robot is holding: {state.hold}. Press Enable when all is well.")
    return problems[:_MOST_PROBLEMS]


VIEWS = [Page("Live", build, order=0)]
