"""What the sections of a reaching report share: figures, and numbers as text."""

from typing import Any

import numpy as np

from emg_runtime.errors import require
from emg_study.reaching.measures import Fit

BLUE, RED, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#8a8f98"
NONE = "–"


def new_figure(columns: int = 1, height: float = 3.2) -> tuple[Any, list[Any]]:
    figure = require("matplotlib.figure", "A report", "matplotlib").Figure(
        (min(4.5 * columns + 1, 9), height), layout="constrained"
    )
    panels = list(figure.subplots(1, columns, squeeze=False)[0])
    for panel in panels:
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def whole_numbers(panel: Any) -> None:
    panel.xaxis.get_major_locator().set_params(integer=True)


def with_margin(value: float, margin: float) -> str:
    return f"{value:.3g} ± {margin:.2g}" if np.isfinite(margin) else f"{value:.3g} ± ∞"


def fit_cells(fit: Fit) -> list[str]:
    r_squared = f"{fit.r_squared:.3f}" if np.isfinite(fit.r_squared) else NONE
    return [*map(with_margin, fit.values, fit.margins), r_squared]


def mean_text(values: np.ndarray, form: str = ".2f") -> str:
    return format(values.mean(), form) if len(values) else NONE
