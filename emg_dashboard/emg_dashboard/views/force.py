"""The quasi-tension against its threshold, the movement, and the force level."""

from typing import Any

import numpy as np

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.views.decoding import why_not_acted_on
from emg_dashboard.widgets.colours import BLUE, GREY, ORANGE
from emg_dashboard.widgets.meters import Meter, Meters
from emg_processing.decoding.force import NEWTONS
from emg_runtime.settings import make_settings
from grasp_fsm.force_sequence import ForceSequence, ForceSettings
from grasp_fsm.settings import SELECTING


def next_move(state: Any, sequence: ForceSequence) -> str:
    if state.state == SELECTING:
        pairs = ", ".join(f"{spoken(move)} for {grasp}" for move, grasp in sequence.grasps.items())
        return f"Make a movement, then relax: {pairs}."
    if not state.closed:
        return f"Chosen: {state.state}. Co-contract as hard as it should grip."
    release = spoken(sequence.settings.release)
    return f"Gripping: {state.state}. Co-contract to change the force; “{release}” lets go."


def build(rig: Feed) -> None:
    settings = make_settings(ForceSettings, "force_fsm", rig.parameters("force_fsm"))
    sequence, meters, hint = ForceSequence(settings), Meters(), note().classes("two-lines")

    def show(reading: Any) -> None:
        tension = float(np.mean(reading.tension)) if len(reading.tension) else 0.0
        reference = rig.latest("grasp/reference")
        gripping = reference.xi if reference and reference.sigma else None
        rows = [
            Meter("tension", tension, f"{tension:.0%}", BLUE if reading.seconds else GREY),
            Meter("threshold", reading.threshold, f"{reading.threshold:.0%}", GREY),
        ]
        for (level, newtons), xi in zip(NEWTONS.items(), settings.stiffness, strict=True):
            active = xi == gripping
            share, colour = active or level == reading.level, ORANGE if active else GREY
            rows.append(Meter(f"{level} force", share, f"{newtons:g} N", colour, active))
        meters.show(rows)
        if state := rig.latest("grasp/state"):
            hint.set_text(why_not_acted_on(rig) or next_move(state, sequence))

    rig.watch("emg/force_level", show, rate=10)


VIEWS = [Card("Movement and force", build, needs=["emg/force_level", "force_fsm"], order=40)]
