"""Report sections on a study as a whole: its runs, and its conditions within each person."""

from collections.abc import Callable
from itertools import combinations
from typing import Any

import numpy as np
from scipy import stats

from emg_runtime.documents.sections import Section
from emg_study.reaching import measures
from emg_study.reaching.drawing import BLUE, NONE, mean_text, new_figure, with_margin
from emg_study.reaching.trials import Trial, column, grouped

_MEASURES: dict[str, Callable[[list[Trial]], np.ndarray]] = {
    "Time, s": lambda own: column(own, "seconds"),
    "Path efficiency": lambda own: column(own, "efficiency"),
    "Bits/s": lambda own: column(own, "throughput"),
    "Share reached": lambda own: np.array([it.reached for it in own], float),
}


def runs(trials: list[Trial]) -> Section:
    """Which runs there are, and what each lacks."""
    rows = [["Wearer", "Visit", "Condition", "Method", "Profile", "Trials", "Bag"]]
    notes = []
    for own in grouped(trials, lambda it: it.session).values():
        it, profiles = own[0], ", ".join(dict.fromkeys(each.profile for each in own))
        cells = [it.player, it.visit, it.condition, it.method, profiles, str(len(own)), it.bag]
        rows.append([cell or NONE for cell in cells])
        if lacking := missing(own):
            notes.append(f"Missing from {it.player}'s run in {it.bag}: {lacking}.")
    return Section("runs", notes, [rows])


def missing(run: list[Trial]) -> str:
    """Which of one run's planned trials its bags do not hold. Empty if they hold all."""
    sets, plan = grouped(run, lambda it: it.set), run[0].plan
    absent = [number for number in plan.sets if number not in sets]
    parts = [_numbered("set", absent)] if absent else []
    for number, own in sets.items():
        held = {it.trial for it in own}
        if lost := [it for it in range(1, max(plan.trials, *held) + 1) if it not in held]:
            parts.append(f"{_numbered('trial', lost)} of set {number}")
    return "; ".join(parts)


def within_people(trials: list[Trial]) -> Section | None:
    """Each pair of conditions, by a paired test in which a person counts once."""
    arms = list(grouped(trials, lambda it: it.arm))
    if len(arms) < 2:
        return None
    people = grouped(trials, lambda it: it.player)
    means = [["Wearer", "Visit", "Condition", *_MEASURES]]
    for player, all_own in people.items():
        for (visit, arm), own in grouped(all_own, lambda it: (it.visit, it.arm)).items():
            cells = [mean_text(measure(own)) for measure in _MEASURES.values()]
            means.append([player, visit or NONE, arm or NONE, *cells])
    tests = [["Measure", "First", "Second", "People", "Second − first", "t", "p"]]
    notes = [
        "Each person gives one difference: that of the means of their visits, over the visits that "
        "hold both conditions if there are any. The test is a paired t-test, two-sided, and not "
        "corrected for the number of tests. ± gives the 95 % interval."
    ]
    for first, second in combinations(arms, 2):
        names = [first or NONE, second or NONE]
        for name, measure in _MEASURES.items():
            found = [_difference(own, first, second, measure) for own in people.values()]
            tests.append([name, *names, *_test(np.array([it for it in found if it is not None]))])
        if lone := [
            who for who, own in people.items() if not {first, second} <= {it.arm for it in own}
        ]:
            notes.append(
                f"Left out of {' against '.join(names)}, for lack of one: {', '.join(lone)}."
            )
    figure = "Mean time in each condition, with a line for each person.", _lines(people, arms)
    return Section("conditions within people", notes, [tests, means], [figure])


def _difference(own: list[Trial], first: str, second: str, measure: Any) -> float | None:
    a, b = (
        {
            visit: values.mean()
            for visit, part in grouped(own, lambda it: it.visit).items()
            if len(values := measure([it for it in part if it.arm == arm]))
        }
        for arm in (first, second)
    )
    if not (a and b):
        return None
    both = [visit for visit in a if visit in b]
    return float(np.mean([b[it] for it in both or b]) - np.mean([a[it] for it in both or a]))


def _test(differences: np.ndarray) -> list[str]:
    count = str(len(differences))
    if len(differences) < 2 or np.ptp(differences) < 1e-12:
        return [count, mean_text(differences, ".3g"), NONE, NONE]
    test = stats.ttest_1samp(differences, 0.0)
    mean = with_margin(differences.mean(), measures.margin_of_mean(differences))
    return [count, mean, f"{test.statistic:.2f}", f"{test.pvalue:.3g}"]


def _lines(people: dict[str, list[Trial]], arms: list[str]) -> Any:
    figure, (panel,) = new_figure()
    for own in people.values():
        times = [column([it for it in own if it.arm == arm], "seconds") for arm in arms]
        panel.plot([it.mean() if len(it) else np.nan for it in times], "o-", color=BLUE, alpha=0.7)
    panel.set_xticks(range(len(arms)), [it or NONE for it in arms], parse_math=False)
    panel.set(ylabel="Completion time, s", ylim=(0, None), xlim=(-0.4, len(arms) - 0.6))
    return figure


def _numbered(noun: str, numbers: list[int]) -> str:
    spans = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    words = [f"{it[0]} to {it[-1]}" if len(it) > 1 else str(it[0]) for it in spans]
    return f"{noun}{'s' * (len(numbers) > 1)} {', '.join(words)}"
