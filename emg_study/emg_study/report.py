"""What `myoros report` says about the trials in bags."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from emg_runtime.documents.files import write_atomically
from emg_runtime.documents.sections import Section
from emg_runtime.samples import SIMULATED
from emg_study.grasp_report import grasp_sections
from emg_study.reaching import performance
from emg_study.reaching.synergies import synergies
from emg_study.reaching.targets import ARM, FITTS, HELICOPTER
from emg_study.reaching.trials import Trial, grouped, read_trials, write_csv

_TITLES = {HELICOPTER: "Helicopter task", ARM: "Arm task", FITTS: "Fitts' law task"}
_SIMULATED = "The player was simulated. These figures show that the rig works, not how people do."


def study_sections(*bags: Path) -> list[Section]:
    """Of all players and days together. Empty if the bags hold no trials."""
    return reaching_sections(read_trials(bags)) + grasp_sections(bags)


def write_trials_csv(bags: Path | Sequence[Path], path: Path) -> None:
    """One row a trial."""
    trials = read_trials([bags] if isinstance(bags, Path) else bags)
    with write_atomically(path, "w") as file:
        write_csv(trials, file)


def reaching_sections(trials: list[Trial]) -> list[Section]:
    """Simulated players are never pooled with people."""
    sections = []
    studies = grouped(trials, lambda it: (it.task, it.origin == SIMULATED))
    for (task, simulated), own in studies.items():
        results = performance.results(own)
        if simulated:
            results = replace(results, paragraphs=[_SIMULATED, *results.paragraphs])
        own_kind = performance.fitts_law(own) if task == FITTS else None
        parts = [results, own_kind, performance.learning(own), performance.comparisons(own)]
        parts += [] if task == FITTS else [synergies(own)]
        title = _TITLES.get(task, task) + (" (simulated)" if simulated else "")
        sections += [replace(it, title=f"{title}: {it.title}") for it in parts if it]
    return sections
