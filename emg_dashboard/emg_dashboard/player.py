"""The controls of a replay, above the cards that show it."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nicegui import ui

from emg_dashboard.background import in_background
from emg_dashboard.library import minutes
from emg_dashboard.playback import Playback
from emg_dashboard.view import banner, button, heading, note, notify, panel, show_cards
from emg_driver.bag.summary import summarize_bag
from emg_runtime.errors import explain

_FRAME_SECONDS, _LONGEST_FRAME = 0.04, 0.25


def show_player(bag: Path, close: Callable[[], None]) -> None:
    try:
        playback = Playback(bag)
        playback.play_to(1.0)  # Far enough to know the rig.
    except Exception as error:
        with banner(explain(error), "bad"):
            button("Close", close)
    else:
        _Controls(bag, playback, close)
        show_cards(playback)


class _Controls:
    def __init__(self, bag: Path, playback: Playback, close: Callable[[], None]) -> None:
        self._playback, self._position = playback, playback.seconds
        self._playing, self._dragging, self._clock = True, False, time.monotonic()
        self._sought: float | None = None
        summary = summarize_bag(bag)
        origin = "simulated signal" if playback.simulated else "recording"
        with panel().classes("wearer"), ui.element("div").classes("line"):
            with ui.element("div").classes("full-width"):
                heading(f"Replay of {bag.name}")
                note(f"A {origin}, shown on this page only. No robot follows it.")
            self._pause = button("Pause", self._toggle, "pause", main=True)
            self._slider = ui.slider(min=0, max=round(summary.seconds) if summary else 0, value=0)
            self._slider.classes("position q-mx-md").props("aria-label=Position")
            self._slider.on("change", self._seek).on("pan", self._drag)
            self._elapsed = note().style("min-width: 72px")
            button("Close", close)
        ui.timer(_FRAME_SECONDS, self._advance)

    def _toggle(self) -> None:
        self._playing = not self._playing
        self._sought = 0.0 if self._playback.ended else None

    def _drag(self, event: Any) -> None:
        self._dragging = event.args == "start"

    def _seek(self, event: Any) -> None:
        self._sought = float(event.args)

    async def _advance(self) -> None:
        try:
            if self._sought is not None:
                self._position, self._sought = self._sought, None
                await in_background(self._playback.seek, self._position)
                self._position = self._playback.seconds
            elif self._playing:
                self._position += min(time.monotonic() - self._clock, _LONGEST_FRAME)
                self._playback.play_to(self._position)
        except Exception as error:  # A damaged bag plays up to the damage.
            notify(False, explain(error))
        self._playing &= not self._playback.ended
        self._clock = time.monotonic()
        self._pause.set_text("Pause" if self._playing else "Play")
        self._pause.set_icon("pause" if self._playing else "play_arrow")
        if self._elapsed.text != minutes(self._position) and not self._dragging:
            self._elapsed.set_text(minutes(self._position))
            self._slider.set_value(round(self._position))
