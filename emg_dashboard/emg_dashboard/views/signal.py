"""The channels and their quality, the delay, and lost samples."""

import statistics
from collections import deque

from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.scope import Scope
from emg_runtime.messages import to_nanoseconds

_COMMANDS = ("hand/command", "arm/command", "pam/pressure", "emg/force_level", "emg/velocity")


def build(rig: Feed) -> None:
    figures = note().classes("corner q-pa-sm")
    Scope(rig)
    command = next((topic for topic in _COMMANDS if rig.has(topic)), "emg/gesture")
    delays: deque[float] = deque(maxlen=9)

    def refresh() -> None:
        heard, block = rig.newest(command), rig.latest("emg/raw")
        tick = getattr(heard.message, "tick", None) if heard else None
        # Stamps follow the samples, so they tell the delay only in real time.
        if heard and tick and not tick.doubt and rig.live and block and block.speed in (0, 1):
            delays.append((heard.arrived_ns - to_nanoseconds(tick.stamp)) / 1e6)
        else:
            delays.clear()
        delay = f"delay {max(statistics.median(delays), 0):.0f} ms · " if delays else ""
        figures.set_text(f"{delay}{rig.lost_samples} samples lost")

    figures.props["title"] = "The delay is from the newest sample used to the robot's command."
    ui.timer(0.5, refresh)


VIEWS = [Card("Signal", build, order=20)]
