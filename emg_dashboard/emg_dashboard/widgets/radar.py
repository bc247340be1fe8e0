"""A level for each channel, drawn round the forearm."""

from collections.abc import Sequence

import numpy as np

from emg_dashboard.widgets.canvas import Canvas, circle, line, polygon, text
from emg_dashboard.widgets.colours import BLUE, GREY, LINE

_HEIGHT, _RADIUS = 190, 76
_FADE = 0.998  # Of the scale, each frame, so that a rest does not look like an effort.
_MOST_LABELS = 16


class Radar(Canvas):
    def __init__(self, width: float = 380) -> None:
        super().__init__("The level of each channel, round the forearm", width, _HEIGHT)
        self._centre, self._scale = np.array([width, _HEIGHT]) / 2, 0.0

    def show(self, levels: Sequence[float]) -> None:
        values, centre = np.nan_to_num(np.asarray(levels, float)), self._centre
        angles = 2 * np.pi * np.arange(len(values)) / max(len(values), 1)
        spokes = _RADIUS * np.c_[np.sin(angles), -np.cos(angles)]
        self._scale = max(_FADE * self._scale, values.max(initial=1e-12))
        x, y = centre
        shapes = [circle(x, y, _RADIUS * it / 3, stroke=LINE, width=1) for it in (1, 2, 3)]
        for channel in range(0, len(values), -(-len(values) // _MOST_LABELS) or 1):
            x, y = centre + 1.15 * spokes[channel]
            shapes.append(line([centre, centre + spokes[channel]], LINE, 1))
            shapes.append(text(x, y, str(channel + 1), GREY, 12))
        tips = centre + spokes * values[:, None] / self._scale
        self.draw([*shapes, polygon(tips, f"{BLUE}40", BLUE, 2)])
