"""What the decoder makes of the signal: the radar plot and the class confidences."""

from typing import Any

import numpy as np

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.canvas import Canvas, circle, line, polygon, text
from emg_dashboard.widgets.colours import BLUE, GREY, LINE
from emg_dashboard.widgets.meters import Meter, Meters

_CENTRE, _RADIUS = np.array([190, 95]), 76
_FADE = 0.998  # Of the radar's scale, each frame.
_MOST_LABELS = 16


def radar(rig: Feed) -> None:
    canvas, scale = Canvas("The RMS of each channel, round the forearm", 380, 190), 0.0

    def show(rms: Any) -> None:
        nonlocal scale
        values = np.nan_to_num(np.asarray(rms.values, float))
        angles = 2 * np.pi * np.arange(len(values)) / max(len(values), 1)
        spokes = _RADIUS * np.c_[np.sin(angles), -np.cos(angles)]
        scale = max(_FADE * scale, values.max(initial=1e-12))
        shapes = [circle(*_CENTRE, _RADIUS * it / 3, stroke=LINE, width=1) for it in (1, 2, 3)]
        for channel in range(0, len(values), -(-len(values) // _MOST_LABELS) or 1):
            shapes.append(line([_CENTRE, _CENTRE + spokes[channel]], LINE, 1))
            shapes.append(text(*(_CENTRE + 1.15 * spokes[channel]), str(channel + 1), GREY, 12))
        tips = _CENTRE + spokes * values[:, None] / scale
        canvas.draw([*shapes, polygon(tips, f"{BLUE}40", BLUE, 2)])

    rig.watch("emg/rms", show)


def confidences(rig: Feed) -> None:
    meters, verdict = Meters(), note()

    def show(gesture: Any) -> None:
        profile = rig.latest("emg/profile")
        names = profile.classes if profile else []
        scores = gesture.scores if len(gesture.scores) == len(names) else [0.0] * len(names)
        meters.show(
            Meter(spoken(name), score, f"{score:.0%}", BLUE if taken else GREY, taken)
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
