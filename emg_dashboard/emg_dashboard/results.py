"""What a wearer has done so far, from their scores and the trials in their bags."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from emg_dashboard.library import Score
from emg_driver.bag.summary import read_metadata
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels
from emg_runtime.samples import SIMULATED
from emg_study.reaching.conditions import missing
from emg_study.reaching.drawing import NONE, mean_text
from emg_study.reaching.trials import Trial, column, grouped, read_trials

Run = list[Trial]


def runs_in(bags: Iterable[Path]) -> list[Run]:
    """The oldest first. A bag that cannot be read has none."""
    runs = {run[0].session: run for bag in bags for run in _runs(bag, _written(bag))}
    return sorted(runs.values(), key=lambda run: run[0].time)


def completed(runs: list[Run]) -> set[Labels]:
    return {Labels(it[0].player, it[0].visit, it[0].condition) for it in runs if not missing(it)}


def run_rows(runs: list[Run]) -> list[list[str]]:
    rows = [["Day", "Task", "Visit", "Condition", "Reached", "Time, s", "Bits/s", "Missing"]]
    for run in runs:
        it, times = run[0], column(run, "seconds")
        task = it.task + " (simulated)" * (it.origin == SIMULATED)
        means = mean_text(times), mean_text(column(run, "throughput"))
        cells = [it.date, task, it.visit, it.condition, f"{len(times)} of {len(run)}", *means]
        rows.append([cell or NONE for cell in [*cells, missing(run)]])
    return rows


def score_rows(scores: list[Score]) -> list[list[str]]:
    days: dict[tuple[str, str], list[float]] = defaultdict(list)
    for it in scores:
        name = ", ".join(filter(None, [it.exercise, it.condition])) + " (simulated)" * it.simulated
        days[time.strftime("%Y-%m-%d", time.localtime(it.time)), name].append(it.score)
    return [
        ["Day", "Exercise", "Attempts", "Mean", "Best"],
        *([*key, str(len(it)), f"{np.mean(it):.0%}", f"{max(it):.0%}"] for key, it in days.items()),
    ]


def _written(bag: Path) -> tuple[int, ...]:
    """The metadata is written last, so its time counts too."""
    return tuple(it.stat().st_mtime_ns for it in [*bag.glob("*.mcap"), *bag.glob("metadata.yaml")])


@lru_cache(maxsize=4096)
def _runs(bag: Path, _times: tuple[int, ...]) -> list[Run]:
    metadata = read_metadata(bag).get("topics_with_message_count", [])
    try:
        played = any(
            it["topic_metadata"]["name"].endswith("study/state") and it["message_count"]
            for it in metadata
        )
        trials = read_trials([bag]) if played else []
    except (UserError, OSError, LookupError, TypeError):
        return []
    light = (replace(it, path=np.empty((0, 2)), inputs=np.empty((0, 0))) for it in trials)
    return list(grouped(light, lambda it: it.session).values())
