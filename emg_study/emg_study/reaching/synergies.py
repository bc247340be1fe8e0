"""The report's section on muscle synergies: PCA of each cycle, and mutual information."""

from itertools import combinations
from typing import Any

import numpy as np

from emg_runtime.documents.sections import Section
from emg_study.reaching import measures
from emg_study.reaching.drawing import BLUE, GREEN, GREY, RED, fit_cells, new_figure, whole_numbers
from emg_study.reaching.targets import LEARNING
from emg_study.reaching.trials import Trial, grouped

Points = list[tuple[int, float]]


def synergies(trials: list[Trial]) -> Section | None:
    usable = [it for it in trials if len(it.inputs) > 1 and it.inputs.shape[1] > 1]
    if not usable:
        return None
    notes = ["Principal components are those of the envelopes in each cycle of targets."]
    by_channels = grouped(usable, lambda it: it.inputs.shape[1])
    if len(by_channels) > 1:
        usable = max(by_channels.values(), key=len)
        notes.append(f"Only the trials with {usable[0].inputs.shape[1]} channels count.")
    practice = [it for it in usable if it.stage == LEARNING]
    tables, figures = [], []
    if practice:
        if len({it.player for it in practice}) == 1:
            notes.append(
                "The paper compares players in pairs. With one player, each cycle and trial is "
                "compared with that player's last instead. For pairs, report several bags at once."
            )
        notes.append(
            "The angle is the mean over the first two components. Mutual information is that of "
            "two envelopes to one target, stretched to 100 points and cut into 8 levels, over the "
            "geometric mean of their entropies; it is above 0 even by chance, so read its trend."
        )
        table, figure = _trends(practice)
        tables += [table] if table[1:] else []
        figures.append(("Synergies over the learning trials.", figure))
    if len(practice) < len(usable):
        tables.append(_retention(practice, [it for it in usable if it.stage != LEARNING]))
    return Section("synergies", notes, tables, figures)


def explained_variance(trials: list[Trial], components: int) -> Points:
    """Of all players' envelopes together, in each cycle."""
    cycles = grouped(trials, lambda it: it.cycle)
    return [(cycle, _pca(own)[0][:components].sum()) for cycle, own in cycles.items()]


def angles(trials: list[Trial]) -> Points:
    series = [
        [_pca(cycle)[1] for cycle in grouped(own, lambda it: it.cycle).values()]
        for own in grouped(trials, lambda it: it.player).values()
    ]
    return [(at, measures.component_angle(p, q)) for at, p, q in _pairs(series)]


def information(trials: list[Trial]) -> Points:
    """For the trials to one target, over their number."""
    players = grouped(trials, lambda it: it.player).values()
    series = [[it.inputs for it in own] for own in players]
    return [(at, measures.mutual_information(a, b)) for at, a, b in _pairs(series)]


def _pairs(series: list[list[np.ndarray]]) -> list[tuple[int, np.ndarray, np.ndarray]]:
    if len(series) == 1:
        series = [series[0][:-1], series[0][-1:] * len(series[0])]
    return [
        (at, a, b)
        for one, other in combinations(series, 2)
        for at, (a, b) in enumerate(zip(one, other, strict=False), 1)
    ]


def _pca(trials: list[Trial]) -> tuple[np.ndarray, np.ndarray]:
    return measures.principal_components(np.concatenate([it.inputs for it in trials]))


def _trends(trials: list[Trial]) -> tuple[list[list[str]], Any]:
    rows = [["Measure", "Slope", "Intercept", "R²"]]
    figure, (variance, angle, shared) = new_figure(3)

    def draw(panel: Any, points: Points, colour: str | None, label: str, name: str = "") -> None:
        if not points:
            return
        x, y = np.array(points).T
        (dots,) = panel.plot(x, y, ".", color=colour, markersize=4, label=label, rasterized=True)
        if name and len(set(x)) > 2:
            line, ends = measures.fit_line(x, y), np.array([x.min(), x.max()])
            panel.plot(ends, np.polyval(line.values, ends), color=dots.get_color())
            rows.append([name, *fit_cells(line)])

    for count, colour in zip((1, 2, 3), (BLUE, RED, GREEN), strict=True):
        name = "Variance in two components, over cycles" if count == 2 else ""
        draw(variance, explained_variance(trials, count), colour, str(count), name)
    draw(angle, angles(trials), GREY, "", "Angle between components in degrees, over cycles")
    for target, own in sorted(grouped(trials, lambda it: it.target).items()):
        draw(
            shared,
            information(own),
            None,
            "",
            f"Mutual information, over trials to target {target}",
        )
    variance.set(xlabel="Cycle", ylabel="Variance explained", ylim=(0, 1.02))
    variance.legend(title="Components", frameon=False, ncols=3, columnspacing=0.4, handlelength=0.5)
    angle.set(xlabel="Cycle", ylabel="Angle between components, °", ylim=(0, 90))
    shared.set(xlabel="Trial to one target", ylabel="Mutual information", ylim=(0, 1))
    for panel in (variance, angle, shared):
        whole_numbers(panel)
    return rows, figure


def _retention(practice: list[Trial], tests: list[Trial]) -> list[list[str]]:
    rows = [["Retention cycle", "Targets", "Variance in two components", "Angle to the last set"]]
    last_set = max((it.set for it in practice), default=0)
    learned = _pca([it for it in practice if it.set == last_set])[1] if practice else None
    for cycle, own in grouped(tests, lambda it: it.cycle).items():
        shares, components = _pca(own)
        angle = "no learning trials"
        if learned is not None:
            angle = f"{measures.component_angle(components, learned):.1f}°"
        rows.append(
            [str(cycle), "new" if own[0].novel else "old", f"{shares[:2].sum():.2f}", angle]
        )
    return rows
