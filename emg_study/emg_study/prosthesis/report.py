"""What `myoros report` says about Target Achievement Control and the Motion Test."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.sections import Section
from emg_runtime.samples import SIMULATED
from emg_study.prosthesis.tasks import MOTION, TAC

_TIME = "Completion time", "completion_seconds", "{:.2f} s"
_TESTS = {
    TAC: (
        "Target Achievement Control",
        "Time and path run from the target's appearance to the last entry into it. Both are means "
        "over completed trials.",
        [_TIME, ("Path efficiency", "path_efficiency", "{:.0%}")],
    ),
    MOTION: (
        "Motion Test",
        "Times run from the start of the first window that is not rest. Completion time and "
        "accuracy are means over completed trials.",
        [
            ("Selection time", "selection_seconds", "{:.2f} s"),
            _TIME,
            ("Real-time accuracy", "accuracy", "{:.0%}"),
        ],
    ),
}


def posture_sections(bags: Sequence[Path]) -> list[Section]:
    """A row for each player and number of joints. The simulated are never pooled with people."""
    tests: dict[tuple[str, bool], dict[tuple[str, int], list[Any]]] = {}
    for bag in dict.fromkeys(bags):
        for _, trial in read_messages(bag, ["study/posture_trial"]):
            test = tests.setdefault((trial.task, trial.tick.origin == SIMULATED), defaultdict(list))
            test[trial.player, trial.motion.count("+") + 1].append(trial)
    sections = []
    for (task, simulated), groups in tests.items():
        title, about, measures = _TESTS[task]
        rows = [["Player", "Joints", "Trials", "Completion rate", *(it[0] for it in measures)]]
        for (player, joints), trials in sorted(groups.items()):
            rate = np.mean([it.completed for it in trials])
            means = [_mean([getattr(it, key) for it in trials], form) for _, key, form in measures]
            rows.append([player or "unnamed", str(joints), str(len(trials)), f"{rate:.0%}", *means])
        sections.append(Section(title + " (simulated)" * simulated, [about], [rows]))
    return sections


def _mean(values: list[float], form: str) -> str:
    return form.format(np.nanmean(values)) if np.isfinite(values).any() else "none"
