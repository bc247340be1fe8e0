"""The channels and their quality, the delay, and lost samples."""

import statistics
from collections import deque
from typing import Any

from nicegui import ui

from emg_dashboard.feed import Feed, Heard
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.heat_map import signal_view
from emg_runtime.ros.messages import to_nanoseconds
from emg_runtime.samples import LIVE

_COMMANDS = ("hand/command", "arm/command", "pam/pressure", "emg/force_level", "emg/velocity")


def build(rig: Feed) -> None:
    figures = note().classes("corner q-pa-sm")
    signal_view(rig)
    command = next((topic for topic in _COMMANDS if rig.has(topic)), "emg/gesture")
    delays: deque[float] = deque(maxlen=9)

    def refresh() -> None:
        heard, raw = rig.newest(command), rig.newest("emg/raw")
        if not raw:
            return
        block = raw.message
        tick = getattr(heard.message, "tick", None) if heard else None
        # Stamps follow the samples, so they tell the delay only in real time.
        if heard and tick and not tick.doubt and rig.live and block.speed in (0, 1):
            # A source that waits for the rig falls behind its own stamps, and that is no delay.
            waited = 0 if block.origin in ("", LIVE) else _age_ms(raw, block.stamp)
            delays.append(_age_ms(heard, tick.stamp) - waited)
        else:
            delays.clear()
        delay = f"delay {max(statistics.median(delays), 0):.0f} ms · " if delays else ""
        figures.set_text(f"{delay}{rig.lost_samples} samples lost")

    figures.props["title"] = "From the newest sample used until the dashboard hears the command."
    ui.timer(0.5, refresh)


def _age_ms(heard: Heard, stamp: Any) -> float:
    return (heard.arrived_ns - to_nanoseconds(stamp)) / 1e6


VIEWS = [Card("Signal", build, order=20)]
