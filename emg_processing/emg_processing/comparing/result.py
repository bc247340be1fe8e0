"""A comparison's table, its summary over people, and its paired tests."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emg_runtime.errors import require

# Each measure's title, and how it is shown: a factor and a format.
MEASURES = {
    "accuracy": ("Accuracy", 100, "{:.1f} %"),
    "balanced_accuracy": ("Balanced", 100, "{:.1f} %"),
    "f1": ("F1", 1, "{:.3f}"),
    "rejected": ("Rejected", 100, "{:.1f} %"),
    "delay": ("Delay", 1000, "{:.0f} ms"),
    "wrong_per_minute": ("Wrong/min", 1, "{:.1f}"),
    "r2": ("R²", 1, "{:.3f}"),
    "decision_seconds": ("A decision", 1000, "{:.2f} ms"),
}
COLUMNS = ("method", "fold", "wearer", "rows", *MEASURES)


@dataclass(frozen=True, repr=False)
class Comparison:
    """What `compare` found. `print` shows its summary.

    Attributes
    ----------
    rows : list of dict
        One for each method and fold. Shares are from 0 to 1 and times in seconds. A measure that
        does not apply is None.
    split : str
    wearers : dict of str to list of str
        The recordings that were taken to be each person's.
    simulated : bool
    """

    rows: list[dict[str, Any]]
    split: str
    wearers: dict[str, list[str]]
    simulated: bool

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.methods)} methods: {self.design}>"

    def __str__(self) -> str:
        table = self.table()
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join([*lines, "", *self.explanation()])

    @property
    def methods(self) -> list[str]:
        """The SPECs, as they were given."""
        return list(dict.fromkeys(row["method"] for row in self.rows))

    @property
    def design(self) -> str:
        """The folds and the people, in words."""
        people = "1 person" if len(self.wearers) == 1 else f"{len(self.wearers)} people"
        return f"{len(self.rows) // len(self.methods)} folds by {self.split}, of {people}"

    @property
    def unit(self) -> str:
        """What the spread and the tests are over: `wearer`, or `fold` if there is only one."""
        return "wearer" if len(self.wearers) > 1 else "fold"

    def scores(self, measure: str) -> dict[str, dict[str, float]]:
        """For each method that has this measure, the mean of each wearer, or of each fold."""
        found: dict[str, dict[str, list[float]]] = {}
        for row in self.rows:
            if row[measure] is not None:
                own = found.setdefault(row["method"], {})
                own.setdefault(row[self.unit], []).append(row[measure])
        return {
            method: {unit: float(np.mean(values)) for unit, values in own.items()}
            for method, own in found.items()
        }

    def summary(self) -> list[dict[str, Any]]:
        """For each method: its means, and the `sd`, `worst` and `p` of its accuracy or its R²."""
        summary: dict[str, dict[str, Any]] = {
            method: {"method": method} | dict.fromkeys([*MEASURES, "sd", "worst", "against", "p"])
            for method in self.methods
        }
        for measure in MEASURES:
            for method, own in self.scores(measure).items():
                summary[method][measure] = float(np.mean(list(own.values())))
        for scores in map(self.scores, ("r2", "accuracy")):
            for method, test in _against_the_best(scores).items():
                values = list(scores[method].values())
                spread = float(np.std(values, ddof=1)) if len(values) > 1 else None
                summary[method] |= {"sd": spread, "worst": min(values)} | test
        return list(summary.values())

    def table(self) -> list[list[str]]:
        """The summary as text, with a row of titles first."""
        summary = self.summary()
        measures = [it for it in MEASURES if any(row[it] is not None for row in summary)]
        table = [["Method", *(MEASURES[it][0] for it in measures), "SD", "Worst", "p"]]
        for row in summary:
            main = "r2" if row["accuracy"] is None else "accuracy"
            cells = [_shown(it, row[it]) for it in measures]
            cells += [_shown(main, row[it]) for it in ("sd", "worst")]
            test = "–" if row["p"] is None else f"{row['p']:.2g}"
            table.append([row["method"], *cells, test if row["against"] else "best"])
        return table

    def explanation(self) -> list[str]:
        """How to read the table."""
        lines = [
            f"{self.design}. Means, SD and the worst are over {self.unit}s.",
            f"p: a paired t-test over {self.unit}s against the best, with Holm's correction.",
        ]
        if self.unit == "fold":
            lines.append("One person's folds share their training data, so p is too small.")
        if self.scores("accuracy") and not self.scores("wrong_per_minute"):
            lines.append("Delay and wrong activations need gestures made from rest, with no break.")
        if self.simulated:
            lines.append("The signal is simulated, so the figures say nothing about people.")
        return lines

    def to_dataframe(self) -> Any:
        """`rows`, as a pandas DataFrame."""
        pandas = require("pandas", "to_dataframe")
        return pandas.DataFrame(self.rows, columns=COLUMNS).astype(dict.fromkeys(MEASURES, float))

    def plot(self, measure: str = "", axes: Any = None) -> Any:
        """Draw each method's mean, and a line for each wearer. Return the Matplotlib axes."""
        measure = measure or ("accuracy" if self.scores("accuracy") else "r2")
        axes = axes or require("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        scores, (title, factor, form) = self.scores(measure), MEASURES[measure]
        places = range(len(scores))
        for unit in dict.fromkeys(unit for own in scores.values() for unit in own):
            values = [factor * own.get(unit, np.nan) for own in scores.values()]
            axes.plot(values, places, ".-", color="grey", linewidth=0.5, alpha=0.6)
        axes.plot([factor * np.mean(list(it.values())) for it in scores.values()], places, "D")
        axes.set_yticks(places, list(scores))
        axes.set(xlabel=f"{title} {form.partition(' ')[2]}", ylim=(len(scores) - 0.5, -0.5))
        return axes


def _shown(measure: str, value: float | None) -> str:
    return "–" if value is None else MEASURES[measure][2].format(MEASURES[measure][1] * value)


def _against_the_best(scores: dict[str, dict[str, float]]) -> dict[str, dict[str, Any]]:
    from scipy.special import stdtr

    if not scores:
        return {}
    best = max(scores, key=lambda it: float(np.mean(list(scores[it].values()))))
    tests: dict[str, dict[str, Any]] = {it: {"against": best, "p": None} for it in scores}
    tests[best]["against"], raw = None, {}
    for method, own in scores.items():
        gaps = np.array([scores[best][unit] - own[unit] for unit in own if unit in scores[best]])
        if method != best and len(gaps) > 1:
            error = gaps.std(ddof=1) / np.sqrt(len(gaps)) + 1e-300
            raw[method] = float(2 * stdtr(len(gaps) - 1, -abs(gaps.mean()) / error))
    corrected = 0.0
    for rank, method in enumerate(sorted(raw, key=raw.__getitem__)):
        tests[method]["p"] = corrected = min(max(corrected, (len(raw) - rank) * raw[method]), 1.0)
    return tests
