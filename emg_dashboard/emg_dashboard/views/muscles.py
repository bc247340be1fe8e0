"""Each McKibben muscle's pressure and contraction, and each joint's position and stiffness."""

import math
from typing import Any

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.colours import BLUE, ORANGE
from emg_dashboard.widgets.meters import Meter, Meters

_PASCALS_PER_BAR = 1e5


def build(rig: Feed) -> None:
    meters, joints, goal = Meters(), note(), note()

    def show(state: Any) -> None:
        meters.show(
            Meter(
                spoken(name),
                pressure / state.max_pressure,
                f"{pressure / _PASCALS_PER_BAR:.2f} bar",
                ORANGE if index % 2 else BLUE,
            )
            for index, (name, pressure) in enumerate(
                zip(state.muscles, state.pressure, strict=True)
            )
        )

    def say(state: Any) -> None:
        if len(state.muscles) == 2 * len(state.joints):
            words = [
                f"{spoken(name)} {math.degrees(angle):.0f}°, {stiffness:.1f} N m/rad"
                for name, angle, stiffness in zip(
                    state.joints, state.position, state.stiffness, strict=True
                )
            ]
        else:
            words = [
                f"{spoken(name)} {1000 * length:.1f} mm shorter"
                for name, length in zip(state.muscles, state.contraction, strict=True)
            ]
        joints.set_text(f"{'Simulated' if state.simulated else 'Estimated'}: {'; '.join(words)}.")

    def say_goal(command: Any) -> None:
        if command.holding and not command.safe:
            goal.set_text("The pressures are frozen.")
        else:
            goal.set_text(f"Target: {spoken(command.target) or 'none, so the safe pressure'}.")

    rig.watch("pam/state", show, rate=10)
    rig.watch("pam/state", say, rate=3)
    rig.watch("pam/pressure", say_goal, rate=3)


VIEWS = [Card("Muscles", build, needs=["pam/state"], order=40)]
