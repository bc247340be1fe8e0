"""What the decoder makes of the signal: the radar plot and the class confidences."""

from typing import Any

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.colours import BLUE, GREY
from emg_dashboard.widgets.meters import Meter, Meters
from emg_dashboard.widgets.radar import Radar
from emg_runtime.safety.guard import RELAX
from grasp_fsm.force_sequence import ForceSettings

_TENSE = 0.1  # Of both drives at once.


def radar(rig: Feed) -> None:
    plot = Radar()
    rig.watch("emg/rms", lambda rms: plot.show(rms.values))


def why_not_acted_on(rig: Feed) -> str:
    """Empty if the robot acts on the accepted gesture."""
    state, force = rig.latest("rig/state"), rig.latest("emg/force_level")
    if state and state.hold not in ("", RELAX):
        return "The robot is holding, so no gesture counts."
    if state and RELAX in state.hold + state.summary:
        return "Relax your arm to go on. Until then no gesture counts."
    counts_at = rig.parameters("force_fsm").get("decide_after", ForceSettings().decide_after)
    if force and rig.has("force_fsm") and force.seconds > float(counts_at):
        return "Relax before the next gesture: each contraction counts once."
    return ""


def is_cocontraction(rig: Feed) -> bool:
    drives, force = rig.latest("emg/drives"), rig.latest("emg/force_level")
    if force:
        return bool(force.level and not force.movement)
    return bool(drives and min(drives.flexor, drives.extensor) > _TENSE)


def confidences(rig: Feed) -> None:
    meters, verdict = Meters(), note().classes("two-lines")

    def show(gesture: Any) -> None:
        profile = rig.latest("emg/profile")
        names = profile.classes if profile else []
        scores = gesture.scores if len(gesture.scores) == len(names) else [0.0] * len(names)
        acted_on = "" if why_not_acted_on(rig) else gesture.accepted
        meters.show(
            Meter(spoken(name), score, f"{abs(score):.0%}", BLUE if taken else GREY, taken)
            for name, score in zip(names, scores, strict=True)
            for taken in [name == acted_on]
        )

    def say(gesture: Any) -> None:
        if gesture.tick.doubt:
            verdict.set_text(f"No decision: {gesture.tick.doubt}.")
        elif reason := why_not_acted_on(rig):
            verdict.set_text(reason)
        elif gesture.rejected and is_cocontraction(rig):
            verdict.set_text("Co-contracting: this sets how firm the hand is, and is no gesture.")
        elif gesture.rejected:
            verdict.set_text("Rejected: this looks like nothing that was taught.")
        else:
            verdict.set_text("✓ marks the gesture that the robot acts on.")

    rig.watch("emg/gesture", show, rate=10)
    rig.watch("emg/gesture", say, rate=2)


VIEWS = [
    Card("Gesture", confidences, needs=["emg/gesture"], order=45, unless=["emg/burst"]),
    Card("Muscle pattern", radar, needs=["emg/rms"], order=25, unless=["emg/burst"]),
]
