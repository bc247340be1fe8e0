"""What `myoros report` says about the trials in bags."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from emg_runtime.documents.files import write_atomically
from emg_runtime.documents.sections import Section
from emg_runtime.samples import SIMULATED
from emg_study.grasp_report import grasp_sections
from emg_study.prosthesis.report import posture_sections
from emg_study.reaching import conditions, performance
from emg_study.reaching.synergies import synergies
from emg_study.reaching.targets import ARM, FITTS, HELICOPTER
from emg_study.reaching.trials import Trial, grouped, read_trials, write_csv

_TITLES = {HELICOPTER: "Helicopter task", ARM: "Arm task", FITTS: "Fitts' law task"}
_SIMULATED = "The player was simulated. These figures show that the rig works, not how people do."


def study_sections(*bags: Path) -> list[Section]:
    """Of all players and days together. Empty if the bags hold no trials."""
    return reaching_sections(read_trials(bags)) + grasp_sections(bags) + posture_sections(bags)


def write_trials_csv(bags: Path | Sequence[Path], path: Path) -> None:
    """One row a trial."""
    trials = read_trials([bags] if isinstance(bags, Path) else bags)
    with write_atomically(path, "w") as file:
        write_csv(trials, file)


def reaching_sections(trials: list[Trial]) -> list[Section]:
    """Nothing is pooled across tasks, conditions or decoders, nor simulated players with people."""
    sections = []
    studies = grouped(trials, lambda it: (it.task, it.origin == SIMULATED))
    for (task, simulated), own in studies.items():
        title = _TITLES.get(task, task) + (" (simulated)" if simulated else "")
        stages, parts = grouped(own, lambda it: it.stage), []
        for stage, alike in stages.items():
            parts += _titled([stage] * (len(stages) > 1), [conditions.within_people(alike)])
        for arm, alike in grouped(own, lambda it: it.arm).items():
            parts += _titled([arm] * bool(arm), _of_one_arm(alike))
        parts += _titled([], [conditions.runs(own)])
        if simulated:
            parts[0] = replace(parts[0], paragraphs=[_SIMULATED, *parts[0].paragraphs])
        sections += [replace(it, title=f"{title}: {it.title}") for it in parts]
    return sections


def _of_one_arm(trials: list[Trial]) -> list[Section | None]:
    fitts, players = trials[0].task == FITTS, grouped(trials, lambda it: it.player)
    parts = [performance.results(trials), performance.fitts_law(trials) if fitts else None]
    parts.append(performance.learning(trials))
    for player, own in players.items():
        parts += _titled([player] * (len(players) > 1), [performance.comparisons(own)])
    return parts + ([] if fitts else [synergies([replace(it, set=it.block) for it in trials])])


def _titled(words: list[str], sections: list[Section | None]) -> list[Section]:
    return [replace(it, title=", ".join([it.title, *words])) for it in sections if it]
