"""The Live page: what needs doing, and every card that suits the rig."""

from diagnostic_msgs.msg import DiagnosticStatus
from nicegui import ui

from emg_dashboard.calibration.flow import flow_of
from emg_dashboard.in_use import profile_in_use, profile_problem
from emg_dashboard.link import NO_SIGNAL, SIGNAL_IS_BACK, Link
from emg_dashboard.view import Page, banner, button, follow, show_cards
from emg_dashboard.wearer_controls import wearer_controls
from emg_dashboard.wearing import choose
from emg_runtime.labels import Labels

_MOST_PROBLEMS = 3
_SAID_ELSEWHERE = (": motion", ": profile")


def build(rig: Link) -> None:
    follow(lambda: (_next_step(rig), _offer(rig)), lambda: _lead(rig), 0.5)
    wearer_controls(rig)
    follow(lambda: _problems(rig), lambda: [banner(it, "warn") for it in _problems(rig)], 1.0)
    show_cards(rig)


def _next_step(rig: Link) -> tuple[str, str]:
    """What to say, and the label of the way to the Calibrate page."""
    if flow_of(rig).runner:
        return "A calibration is waiting for you.", "Go on with it"
    if rig.has("emg/profile") and not rig.latest("emg/profile"):
        return "The robot holds until it has learned your gestures.", "Calibrate now"
    problem = profile_problem(rig)
    return problem, "Calibrate now" if problem else ""


def _offer(rig: Link) -> tuple[str, Labels] | None:
    """A saved profile or the last wearer to go on with, if the rig has neither."""
    labels = rig.labels
    if flow_of(rig).runner or (labels.wearer and profile_in_use(rig).owner == labels.wearer):
        return None
    if not labels.wearer and (owner := profile_in_use(rig).owner):
        return f"Go on as {owner}", labels._replace(wearer=owner)
    if not any(labels) and any(last := rig.library.last_labels()):
        return f"Go on as {last}", last
    profile = rig.library.usual_profile(labels.condition)
    wanted = rig.has("emg/profile") and (labels.wearer or not rig.latest("emg/profile"))
    if profile and wanted and profile != profile_in_use(rig).path:
        return f"Use the saved profile {profile.stem}", labels
    return None


def _lead(rig: Link) -> None:
    (words, label), offer = _next_step(rig), _offer(rig)
    if words or offer:
        with banner(words or "Been here before?").classes("wraps"):
            if offer:
                button(offer[0], lambda: choose(rig, offer[1]), "person", main=True)
            if label:
                button(label, lambda: ui.navigate.to("/calibrate"), main=not offer)


def _problems(rig: Link) -> list[str]:
    state, diagnostics = rig.latest("rig/state"), rig.latest("diagnostics")
    problems = [
        f"{line.hardware_id}: {line.message}"
        for line in (diagnostics.status if diagnostics else [])
        if line.level != DiagnosticStatus.OK and not line.name.endswith(_SAID_ELSEWHERE)
    ]
    if not rig.has_signal:
        problems.insert(0, f"{NO_SIGNAL} The cards show the last that was heard.")
    elif rig.signal_is_back:
        problems.insert(0, f"{SIGNAL_IS_BACK}.")
    elif state and state.latched and state.hold != "stopped":
        problems.insert(0, f"The robot is holding: {state.hold}. Press Enable when all is well.")
    return problems[:_MOST_PROBLEMS]


VIEWS = [Page("Live", build, order=0)]
