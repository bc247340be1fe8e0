"""What `myoros report` says about Target Achievement Control and the Motion Test."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.sections import Section
from emg_runtime.labels import Labels, labels_of
from emg_runtime.samples import SIMULATED
from emg_study.prosthesis.tasks import MOTION, TAC

_TIME = "Completion time", "completion_seconds", "{:.2f} s"
_APART = "Wearer", "Visit", "Condition", "Profile", "Bag", "Joints"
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
    """Trials share a row only if all of `_APART` agree. The simulated get their own sections."""
    tests: dict[tuple[str, bool], dict[tuple[str, ...], list[Any]]] = {}
    for bag in dict.fromkeys(bags):
        labels = Labels()
        for topic, it in read_messages(bag, ["rig/labels", "study/posture_trial"]):
            if topic == "rig/labels":
                labels = labels_of(it)
                continue
            who = labels._replace(wearer=it.player or "unnamed")
            row = *who, it.tick.profile, bag.absolute().name, str(it.motion.count("+") + 1)
            test = tests.setdefault((it.task, it.tick.origin == SIMULATED), defaultdict(list))
            test[row].append(it)
    sections = []
    for (task, simulated), groups in tests.items():
        title, about, measures = _TESTS[task]
        rows = [[*_APART, "Trials", "Completion rate", *(it[0] for it in measures)]]
        for cells, trials in sorted(groups.items()):
            rate = np.mean([it.completed for it in trials])
            means = [_mean([getattr(it, key) for it in trials], form) for _, key, form in measures]
            rows.append([*cells, str(len(trials)), f"{rate:.0%}", *means])
        sections.append(Section(title + " (simulated)" * simulated, [about], [rows]))
    return sections


def _mean(values: list[float], form: str) -> str:
    return form.format(np.nanmean(values)) if np.isfinite(values).any() else "none"
