"""A drawing surface: a list of shapes at a time, in coordinates that scale with the page."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from nicegui import ui

from emg_dashboard.widgets.colours import INK

Shape = dict[str, Any]


class Canvas(ui.element, component="canvas.js"):
    """x runs right to `width`, and y down to `height`. `label` is for screen readers."""

    def __init__(self, label: str, width: float = 400, height: float = 250) -> None:
        super().__init__()
        self._props.update(label=label, width=width, height=height)

    def draw(self, shapes: Iterable[Shape]) -> None:
        """Replace the picture."""
        if self.client.has_socket_connection:
            self.run_method("draw", list(shapes))
        else:
            self._props["shapes"] = list(shapes)


def line(points: Any, colour: str = INK, width: float = 1.5, dashed: bool = False) -> Shape:
    return {"points": _rounded(points), "stroke": colour, "width": width, "dashed": dashed}


def polygon(points: Any, fill: str = "", stroke: str = "", width: float = 1.5) -> Shape:
    return line(points, stroke, width) | {"fill": fill, "closed": True}


def box(x: float, y: float, width: float, height: float, fill: str = "", stroke: str = "") -> Shape:
    right, bottom = x + width, y + height
    return polygon([(x, y), (right, y), (right, bottom), (x, bottom)], fill, stroke)


def circle(
    x: float, y: float, radius: float, fill: str = "", stroke: str = "", width: float = 1.5
) -> Shape:
    return {"circle": _rounded([x, y, radius]), "fill": fill, "stroke": stroke, "width": width}


def text(
    x: float, y: float, words: str, colour: str = INK, size: float = 13, align: str = "center"
) -> Shape:
    return {"text": words, "at": _rounded([x, y]), "fill": colour, "size": size, "align": align}


def _rounded(values: Sequence[Any]) -> list[Any]:
    return np.nan_to_num(np.asarray(values, float)).clip(-1e6, 1e6).round(1).tolist()
