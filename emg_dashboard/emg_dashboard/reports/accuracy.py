"""The report of `myoros evaluate`, and the same figures for a calibration."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_dashboard.reports.page import new_figure, plot_style, write_page
from emg_dashboard.widgets.colours import BLUE, INK
from emg_processing.learning.evaluation import KEPT_SHARE, Evaluation
from emg_processing.learning.review import Review
from emg_runtime.documents.sections import Section

SIMULATED = "The signal is simulated, so the figures say nothing about people."
_SEEN = "The profile was trained on this signal, so the figures flatter it."
_LONGEST_LABEL = 24


def write_evaluation_report(evaluation: Evaluation, path: Path) -> None:
    cautions = [SIMULATED] * evaluation.simulated + [_SEEN] * evaluation.seen_in_training
    with plot_style():
        sections = [_accuracy(evaluation), _transitions(evaluation), _rejection(evaluation)]
        write_page(path, "myoros evaluation", cautions, [it for it in sections if it])


def calibration_section(review: Review) -> Section:
    return Section(
        "Calibration",
        [
            f"{review.title}, as the mean over classes: {review.accuracy:.1%}. "
            + review.how_tested,
            *review.advice,
        ],
        figures=[_confusion(review.classes, review.confusion)],
    )


def _accuracy(result: Evaluation) -> Section:
    totals = dict(zip(result.classes, np.sum(result.confusion, axis=1), strict=True))
    rows = [[name, f"{share:.1%}", str(totals[name])] for name, share in result.per_class.items()]
    figure, (axes,) = new_figure(0.7 + 0.28 * len(rows), width=6.5)
    bars = axes.barh(range(len(rows)), [100 * it for it in result.per_class.values()], color=BLUE)
    axes.bar_label(bars, fmt="%.1f", padding=3)
    axes.set_yticks(range(len(rows)), map(label, result.per_class))
    axes.set(xlim=(0, 108), xlabel="accuracy (%)")
    axes.invert_yaxis()
    return Section(
        "Accuracy",
        [
            f"{result.accuracy:.1%} of {result.windows} {result.decides_on} are right, and "
            f"{result.balanced_accuracy:.1%} as the mean over classes. This is the best class of "
            "each alone, before rejection and smoothing."
        ],
        [[["Class", "Accuracy", result.decides_on.capitalize()], *rows]],
        [("Accuracy by class.", figure), _confusion(result.classes, np.array(result.confusion))],
    )


def _transitions(result: Evaluation) -> Section | None:
    if not (it := result.transitions):
        return None
    delay = "none reached" if it.delay is None else f"{1000 * it.delay:.0f} ms"
    rows = [
        ["Measure", "Value"],
        ["Gestures made from rest", str(it.gestures)],
        ["Accepted before their release", f"{it.reached:.0%}"],
        ["Median delay from the signal's onset", delay],
        ["Wrong activations a minute", f"{it.wrong_per_minute:.1f}, in {it.minutes:.1f} min"],
    ]
    return Section("Transitions", ["What a robot acts on, after rejection and smoothing."], [rows])


def _rejection(result: Evaluation) -> Section:
    paragraphs = [
        f"{result.rejected:.1%} of the {result.decides_on} of taught classes are rejected."
    ]
    if result.untaught_rejected_at_90 is not None:
        paragraphs.append(
            f"At the confidence that keeps {KEPT_SHARE:.0%} of them, "
            f"{result.untaught_rejected_at_90:.1%} of the untaught ones are rejected."
        )
    rows = [[name, f"{share:.1%}"] for name, share in result.untaught_rejected.items()]
    return Section("Rejection", paragraphs, [[["Not taught", "Rejected"], *rows]] if rows else [])


def _confusion(classes: list[str], counts: np.ndarray) -> tuple[str, Any]:
    shares = 100 * counts / counts.sum(axis=1, keepdims=True).clip(1)
    side = min(2.0 + 0.45 * len(classes), 9.0)
    figure, (axes,) = new_figure(side, width=side + 0.4)
    axes.pcolormesh(shares, cmap="Blues", vmin=0, vmax=100, edgecolors="white")
    middles, names = np.arange(len(classes)) + 0.5, list(map(label, classes))
    axes.set_xticks(middles, names, rotation=35, ha="right")
    axes.set_yticks(middles, names)
    axes.set(xlabel="decoded", ylabel="cued", aspect=1, ylim=(len(classes), 0))
    for row, column in zip(*np.nonzero(shares >= 0.5), strict=True):
        share = shares[row, column]
        ink = "white" if share > 55 else INK
        axes.text(column + 0.5, row + 0.5, f"{share:.0f}", ha="center", va="center", color=ink)
    return "Confusion matrix, in per cent of each cued class.", figure


def label(name: str) -> str:
    """Short and printable, for a plot."""
    name = "".join(letter for letter in name if letter.isprintable())
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
