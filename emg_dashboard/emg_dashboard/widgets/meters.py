"""Labelled bars."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from nicegui import ui

from emg_dashboard.widgets.colours import BLUE


class Meter(NamedTuple):
    name: str
    share: float  # How full the bar is, from 0 to 1.
    text: str  # The value, as it is written beside the bar.
    colour: str = BLUE
    marked: bool = False  # In bold, with a tick.


class Meters(ui.element, component="meters.js"):
    def show(self, meters: Iterable[Meter]) -> None:
        self.run_method("show", [it._asdict() | {"share": _clipped(it.share)} for it in meters])


def _clipped(share: float) -> float:
    return round(min(max(float(share), 0.0), 1.0), 3) if math.isfinite(share) else 0.0
