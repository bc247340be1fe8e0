"""The page about a comparison of methods."""

from pathlib import Path

from emg_dashboard.reports.page import new_figure, plot_style, write_page
from emg_processing.comparing.result import MEASURES, Comparison
from emg_runtime.documents.sections import Section

_DRAWN = ("accuracy", "f1", "delay", "wrong_per_minute", "r2", "decision_seconds")
_SIMULATED = "The signal is simulated, so the figures say nothing about people."


def write_comparison_report(result: Comparison, path: Path) -> None:
    """The summary, a figure for each measure, and who is who."""
    with plot_style():
        figures = []
        for measure in filter(result.scores, _DRAWN):
            figure, (axes,) = new_figure(1 + 0.35 * len(result.methods))
            result.plot(measure, axes)
            caption = f"{MEASURES[measure][0]}: the mean, and a line for each {result.unit}."
            figures.append((caption, figure))
        people = [[name, ", ".join(files)] for name, files in result.wearers.items()]
        sections = [
            Section("Summary", result.explanation(), [result.table()], figures),
            Section("Recordings", [], [[["Wearer", "Recordings"], *people]], []),
        ]
        write_page(path, "Comparison of methods", [_SIMULATED] * result.simulated, sections)
