"""The object in the physics twin: what to do with it, and how it fares."""

from typing import Any

from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.colours import BLUE, ORANGE
from emg_dashboard.widgets.meters import Meter, Meters
from emg_study import pick_sequence as steps

_FULL_FORCE = 40.0  # N, for an object that cannot be crushed.
_FALLEN = 0.05  # m below where it stood.
_ADVICE = {
    steps.WAIT: "Select a grasp, and an object appears.",
    steps.APPROACH: "Keep the hand open.",
    steps.GRASP: "Close the hand now.",
    steps.RELEASE: "Let go now.",
    steps.RETURN: "Going back.",
}


def mishap(state: Any) -> str:
    """What has gone wrong with the object. Empty while all is well."""
    if not state.object or state.step == steps.WAIT:
        return ""
    if state.height < -_FALLEN and not state.held:
        return "It has fallen."
    if state.step in (steps.HOLD, steps.LOWER, steps.CARRY) and not state.grip_force:
        return "It was dropped." if state.lifted else "It is not in the hand."
    return ""


def build(rig: Feed) -> None:
    advice, meters, verdicts = ui.label(), Meters(), note()

    def show(state: Any) -> None:
        text = _ADVICE.get(state.step, "Keep hold. Co-contract if it slips.")
        if lost := mishap(state):
            text = f"{lost} Let go, and select the grasp again."
        busy = state.object and state.step != steps.WAIT
        advice.set_text(f"{state.object.capitalize()}. {text}" if busy else text)
        force, colour = state.grip_force, ORANGE if state.crushed else BLUE
        meters.show(
            [
                Meter(
                    "grip", force / (state.crushing_force or _FULL_FORCE), f"{force:.1f} N", colour
                ),
                Meter(
                    "height", state.height / steps.LIFT_HEIGHT, f"{round(state.height * 100)} cm"
                ),
            ]
        )
        done = [it for it in ("lifted", "held", "released", "crushed") if getattr(state, it)]
        done = ["dropped"] if lost and state.lifted else done
        limit = f"It is crushed above {state.crushing_force:g} N. " if state.crushing_force else ""
        verdicts.set_text(limit + (f"So far: {', '.join(done)}." if done else ""))

    rig.watch("twin/state", show, rate=10)


VIEWS = [Card("Simulated object", build, needs=["twin/state"], order=42)]
