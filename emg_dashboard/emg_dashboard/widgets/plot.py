"""A line plot with axes, on a Canvas."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from emg_dashboard.widgets.canvas import Canvas, Shape, line, polygon, text
from emg_dashboard.widgets.colours import BLUE, GREY, PALE

_LEFT, _RIGHT, _TOP, _BOTTOM = 44, 14, 28, 38


class Series(NamedTuple):
    name: str  # Empty: left out of the legend.
    x: Any
    y: Any
    colour: str = BLUE
    dashed: bool = False
    band: float = 0.0  # Shades this far above and below the line.


class Plot(Canvas):
    def __init__(self, x_label: str, y_label: str, width: float = 400, height: float = 230) -> None:
        super().__init__(f"{y_label} against {x_label}", width, height)
        self._labels, self._size = (x_label, y_label), (width, height)

    def show(
        self,
        series: Sequence[Series],
        x_range: tuple[float, float] | None = None,
        y_range: tuple[float, float] | None = None,
    ) -> None:
        """A range that is not given is that of the data."""
        width, height = self._size
        x_range = x_range or _extent([it.x for it in series])
        y_range = y_range or _extent([it.y for it in series])
        across, up = (_LEFT, width - _RIGHT), (height - _BOTTOM, _TOP)
        shapes: list[Shape] = [
            text(sum(across) / 2, height - 8, self._labels[0], GREY, 12),
            text(2, 10, self._labels[1], GREY, 12, "left"),
        ]
        for value in _ticks(*x_range):
            x = np.interp(value, x_range, across)
            shapes.append(line([(x, up[0]), (x, up[1])], PALE, 1))
            shapes.append(text(x, up[0] + 12, f"{value:g}", GREY, 11))
        for value in _ticks(*y_range):
            y = np.interp(value, y_range, up)
            shapes.append(line([(across[0], y), (across[1], y)], PALE, 1))
            shapes.append(text(_LEFT - 6, y, f"{value:g}", GREY, 11, "right"))
        for it in series:
            points = np.c_[np.interp(it.x, x_range, across), np.interp(it.y, y_range, up)]
            if it.band:
                reach = (0, it.band * (up[0] - up[1]) / (y_range[1] - y_range[0]))
                shapes.append(
                    polygon([*(points + reach), *(points - reach)[::-1]], f"{it.colour}18")
                )
            shapes.append(line(points, it.colour, 2, it.dashed))
        right = across[1]
        for it in reversed([it for it in series if it.name]):
            left = right - 6.2 * len(it.name)
            shapes.append(text(left, 10, it.name, GREY, 12, "left"))
            shapes.append(line([(left - 21, 10), (left - 5, 10)], it.colour, 2, it.dashed))
            right = left - 30
        self.draw(shapes)


def _extent(columns: list[Any]) -> tuple[float, float]:
    values = np.concatenate([[], *columns])
    values = values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if len(values) else (0.0, 1.0)
    return (low, high) if high > low else (low, low + 1.0)


def _ticks(low: float, high: float) -> np.ndarray:
    rough = (high - low) / 6
    decade = 10 ** np.floor(np.log10(rough))
    step = next(it * decade for it in (1, 2, 5, 10) if it * decade >= rough)
    return np.arange(np.ceil(low / step), np.floor(high / step + 1e-9) + 1) * step + 0.0
