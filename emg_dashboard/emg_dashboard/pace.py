"""Draws no faster than the browser can. A queue of frames would show the past as now."""

import time
from collections.abc import Callable
from typing import Any

from nicegui import ui

_ASK_SECONDS = 0.15
_BEHIND_SECONDS = 0.3
_LOST_SECONDS = 3.0  # An answer may go down with its socket.


async def page_has_caught_up() -> bool:
    """A page handles messages in order, so its answer means that it has had all before it."""
    try:
        return bool(await ui.run_javascript("true", timeout=_LOST_SECONDS))
    except TimeoutError:
        return False


class Pace:
    """One for each page, made before its other parts."""

    def __init__(self) -> None:
        self._unanswered_since: float | None = None
        ui.context.client.storage["pace"] = self
        ui.timer(_ASK_SECONDS, self._ask)

    @property
    def behind(self) -> bool:
        since = self._unanswered_since
        return since is not None and time.monotonic() - since > _BEHIND_SECONDS

    async def _ask(self) -> None:
        self._unanswered_since = self._unanswered_since or time.monotonic()
        if await page_has_caught_up():
            self._unanswered_since = None


def each_frame(seconds: float, draw: Callable[[], Any]) -> None:
    """A timer that skips its turns while the page is behind."""
    pace = ui.context.client.storage["pace"]
    ui.timer(seconds, lambda: None if pace.behind else draw())
