"""The report on how well axes follow their targets."""

from pathlib import Path

import numpy as np

from emg_dashboard.reports.page import new_figure, plot_style, write_page
from emg_dashboard.widgets.colours import BLUE, GREY
from emg_processing.learning.axes import AxesEvaluation
from emg_runtime.documents.sections import Section

_MOST_POINTS, _MOST_AXES = 4000, 12


def write_axes_report(result: AxesEvaluation, cautions: list[str], path: Path) -> None:
    names, step = list(result.axes)[:_MOST_AXES], len(result.wanted) // _MOST_POINTS + 1
    seconds = result.seconds * np.arange(len(result.wanted))[::step]
    with plot_style():
        figure, plots = new_figure(0.6 + 1.4 * len(names), len(names))
        for column, (name, plot) in enumerate(zip(names, plots, strict=True)):
            plot.plot(seconds, result.wanted[::step, column], color=GREY, linewidth=1.4)
            plot.plot(seconds, result.decoded[::step, column], color=BLUE, linewidth=0.7)
            plot.set_title(name, loc="left")
        plots[-1].set_xlabel("Seconds of scored signal")
        about = "Errors are in each axis's own unit. Every decision uses earlier samples alone."
        figures = [("The target in grey, and the output in blue.", figure)]
        section = Section("Axes", [about], [result.table()], figures)
        write_page(path, "Proportional control", cautions, [section])
