"""The Live page: what to do next, and every card that suits the rig."""

from nicegui import ui

from emg_dashboard.calibration.flow import Stage, flow_of
from emg_dashboard.link import Link
from emg_dashboard.view import Page, banner, button, follow, show_cards
from emg_dashboard.wearer_controls import wearer_controls


def build(rig: Link) -> None:
    follow(lambda: _next_step(rig), lambda: _lead(rig), 0.5)
    wearer_controls(rig)
    show_cards(rig)


def _next_step(rig: Link) -> tuple[str, str]:
    """What to say, and the label of the way to the Calibrate page."""
    if flow_of(rig).stage in (Stage.CUEING, Stage.REVIEW, Stage.UNSURE):
        return "A calibration is waiting for you.", "Go on with it"
    decision = rig.latest("emg/gesture")
    if decision and not decision.tick.profile:
        return "The robot holds until it has learned your gestures.", "Calibrate now"
    return "", ""


def _lead(rig: Link) -> None:
    words, label = _next_step(rig)
    if words:
        with banner(words):
            button(label, lambda: ui.navigate.to("/calibrate"), main=True)


VIEWS = [Page("Live", build, order=0)]
