"""Results that a notebook can tabulate and draw."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from emg_processing.learning import evaluation
from emg_runtime.errors import require


class Evaluation(evaluation.Evaluation):
    """What `evaluate` found: `accuracy`, `per_class`, `confusion`, `transitions` and more."""

    def __repr__(self) -> str:
        origin = "simulated " if self.simulated else ""
        return f"<Evaluation: {self.accuracy:.1%} of {self.windows} {origin}{self.decides_on}>"

    def to_dataframe(self) -> Any:
        """A row for each cued class: its accuracy, and how often each class was decoded."""
        pandas = require("pandas", "to_dataframe")
        table = pandas.DataFrame(
            self.confusion, pandas.Index(self.classes, name="cued"), self.classes
        )
        table.insert(0, "accuracy", pandas.Series(self.per_class), allow_duplicates=True)
        return table

    def plot(self, axes: Any = None) -> Any:
        """Draw the confusion matrix, in per cent of each cued class. Return the axes."""
        axes, counts = axes or _new_axes(), np.array(self.confusion)
        shares = 100 * counts / np.maximum(counts.sum(axis=1, keepdims=True), 1)
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=100)
        for row, column in np.argwhere(shares >= 0.5):
            colour = "white" if shares[row, column] > 50 else "black"
            axes.text(column, row, f"{shares[row, column]:.0f}", color=colour, ha="center")
        axes.set_xticks(range(len(counts)), self.classes, rotation=45, ha="right")
        axes.set_yticks(range(len(counts)), self.classes)
        axes.set(xlabel="Decoded", ylabel="Cued")
        return axes


class Decoded:
    """What `decode` gives: an iterator of (decision, grasp), which decodes as it is read."""

    def __init__(self, steps: Iterator[tuple[Any, Any]], rate: float) -> None:
        self._steps, self._rate = steps, rate
        self._rows: list[dict[str, Any]] = []

    def __iter__(self) -> "Decoded":
        return self

    def __next__(self) -> tuple[Any, Any]:
        return next(self._steps)

    def __repr__(self) -> str:
        return "<Decoded: iterate it, or call to_dataframe() or plot()>"

    def to_dataframe(self) -> Any:
        """The columns of `myoros decode`, for the decisions that were not iterated over."""
        pandas = require("pandas", "to_dataframe")
        for decision, grasp in self:
            sample, verdict = decision.moment.sample, decision.verdict
            row = {"sample": sample, "time": sample / self._rate, "gesture": verdict.name}
            row |= {key: getattr(verdict, key) for key in ("confidence", "rejected", "accepted")}
            row |= {"state": grasp.state, "sigma": grasp.sigma, "xi": grasp.xi}
            self._rows.append(row | decision.axes)
        return pandas.DataFrame(self._rows)

    def plot(self, axes: Any = None) -> Any:
        """Draw closure, stiffness and each axis, with the accepted gestures. Return the axes."""
        axes, table = axes or _new_axes(), self.to_dataframe()
        if len(table):
            table.set_index("time").loc[:, "sigma":].plot(ax=axes, xlabel="Time (s)")
            for row in table[table.accepted != table.accepted.shift()].itertuples():
                place = axes.get_xaxis_transform()
                axes.text(row.time, 1, row.accepted, transform=place, rotation=60, fontsize=7)
        return axes


def _new_axes() -> Any:
    return require("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
