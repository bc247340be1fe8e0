"""The signal as its electrodes lie: a heat map for a grid, and else the scrolling channels."""

from collections import deque
from typing import Any

import numpy as np

from emg_dashboard.feed import Feed
from emg_dashboard.grid import activity, grid_shape
from emg_dashboard.view import follow
from emg_dashboard.widgets.canvas import Canvas, box, text
from emg_dashboard.widgets.colours import BAD, GREY, INK
from emg_dashboard.widgets.scope import Scope
from emg_runtime.ros.messages import block_of

_SECONDS, _FADE = 0.25, 0.997  # The scale fades slowly, so that a rest does not look like effort.
_WIDTH, _HEIGHT, _LEGEND, _ROOM_FOR_A_NUMBER = 360, 300, 22, 20
_QUIET, _ACTIVE = np.array([238, 244, 253]), np.array([10, 60, 140])


def signal_view(rig: Feed, size: str = "") -> None:
    """`size` is the scope's class: high, low or empty."""

    def shape() -> tuple[int, int] | None:
        channels, block = rig.latest("emg/channels"), rig.latest("emg/raw")
        return grid_shape(channels.layout, block.channels) if channels and block else None

    def build() -> None:
        if grid := shape():
            HeatMap(rig, *grid)
        else:
            Scope(rig).classes(size)

    follow(shape, build, 0.5).classes("fills")


class HeatMap(Canvas):
    def __init__(self, rig: Feed, rows: int, columns: int) -> None:
        self._cell = min(_WIDTH / columns, _HEIGHT / rows)
        label = f"Heat map of {rows} by {columns} electrodes"
        super().__init__(label, _WIDTH, rows * self._cell + _LEGEND)
        self._rig, self._grid, self._top = rig, (rows, columns), 0.0
        self._recent: deque[np.ndarray] = deque()
        rig.watch_all("emg/raw", self._on_blocks, rate=10)

    def _on_blocks(self, blocks: list[Any]) -> None:
        (rows, columns), cell, last = self._grid, self._cell, blocks[-1]
        self._recent += [block_of(it).samples for it in blocks if it.channels == rows * columns]
        if not sum(map(len, self._recent)):
            return
        samples = np.concatenate(self._recent)[-max(round(_SECONDS * last.rate), 2) :]
        self._recent = deque([samples])
        levels, quality = activity(samples, last.kind), self._rig.latest("emg/quality")
        states = quality.states if quality and len(quality.states) == len(levels) else []
        well = np.array([it == "ok" for it in states] or [True] * len(levels))
        self._top = max(self._top * _FADE, levels[well].max(initial=0), 1e-12)
        left, shapes = (_WIDTH - columns * cell) / 2, []
        for channel, share in enumerate((levels / self._top).clip(0, 1)):
            x, y = left + channel % columns * cell, channel // columns * cell
            red, green, blue = (_QUIET + share * (_ACTIVE - _QUIET)).astype(int)
            fill = f"#{red:02x}{green:02x}{blue:02x}" if well[channel] else BAD
            shapes.append(box(x, y, cell - 1, cell - 1, fill))
            ink = INK if well[channel] and share < 0.5 else "white"
            words = str(channel + 1) * (cell >= _ROOM_FOR_A_NUMBER) + "✕" * (not well[channel])
            shapes += [text(x + cell / 2, y + cell / 2, words, ink, 10)] if words else []
        legend = f"Darkest: {self._top:.2g} {last.unit}".strip() + ". ✕ marks a fault."
        self.draw([*shapes, text(_WIDTH / 2, rows * cell + _LEGEND / 2, legend, GREY, 12)])
