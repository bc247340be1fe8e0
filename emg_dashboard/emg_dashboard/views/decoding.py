"""What the decoder makes of the signal: the radar plot and the class confidences."""

from typing import Any

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.colours import BLUE, GREY
from emg_dashboard.widgets.meters import Meter, Meters
from emg_dashboard.widgets.radar import Radar


def radar(rig: Feed) -> None:
    plot = Radar()
    rig.watch("emg/rms", lambda rms: plot.show(rms.values))


def confidences(rig: Feed) -> None:
    meters, verdict = Meters(), note()

    def show(gesture: Any) -> None:
        profile = rig.latest("emg/profile")
        names = profile.classes if profile else []
        scores = gesture.scores if len(gesture.scores) == len(names) else [0.0] * len(names)
        meters.show(
            Meter(spoken(name), score, f"{abs(score):.0%}", BLUE if taken else GREY, taken)
            for name, score in zip(names, scores, strict=True)
            for taken in [name == gesture.accepted]
        )

    def say(gesture: Any) -> None:
        if gesture.tick.doubt:
            verdict.set_text(f"No decision: {gesture.tick.doubt}.")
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
