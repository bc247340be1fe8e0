"""The trials in bags, as one tidy table."""

import csv
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, TypeVar

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.files import spreadsheet_text
from emg_runtime.samples import SIMULATED
from emg_study.reaching.arenas import REACHED
from emg_study.reaching.measures import difficulty

Key = TypeVar("Key", bound=Hashable)
_COLUMNS = (
    *("task", "player", "origin", "session", "stage", "set", "cycle", "number", "target", "novel"),
    *("target_x", "target_y", "distance", "width", "difficulty", "outcome", "seconds", "paused"),
    *("shortest", "travelled", "efficiency", "overshoots", "throughput"),
    *("first_sample", "last_sample"),
)


@dataclass(frozen=True, eq=False)
class Trial:
    """As Trial.msg, but sets, cycles and trials count on through all of a player's runs."""

    task: str
    player: str
    origin: str
    session: str
    stage: str
    set: int
    cycle: int
    number: int
    target: int
    novel: bool
    target_x: float
    target_y: float
    distance: float
    width: float
    outcome: str
    seconds: float
    paused: float
    shortest: float
    travelled: float
    overshoots: int
    first_sample: int
    last_sample: int
    path: np.ndarray
    inputs: np.ndarray

    @property
    def reached(self) -> bool:
        return self.outcome == REACHED

    @property
    def difficulty(self) -> float:
        return difficulty(self.distance, self.width)

    @property
    def efficiency(self) -> float | None:
        """The shortest path over the one taken."""
        return min(self.shortest / max(self.travelled, 1e-12), 1.0) if self.reached else None

    @property
    def throughput(self) -> float | None:
        """Bits per second."""
        return self.difficulty / self.seconds if self.reached and self.seconds > 0 else None


def read_trials(bags: Sequence[Path]) -> list[Trial]:
    """In the order in which they were played. One that is in several bags counts once."""
    found = {
        (message.session, message.set, message.trial): message
        for bag in bags
        for _, message in read_messages(bag, ["study/trial"])
    }
    began: dict[str, float] = {}
    for message in found.values():
        tick = message.tick
        began.setdefault(message.session, tick.stamp.sec - tick.sample / (tick.rate or 1))
    ordered = sorted(found, key=lambda key: (began[key[0]], key))
    return renumber([_trial(found[key]) for key in ordered])


def renumber(trials: Iterable[Trial]) -> list[Trial]:
    numbers: Counter[Hashable] = Counter()
    sets: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
    cycles: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
    result = []
    for trial in trials:
        key = trial.task, trial.player, trial.stage, trial.origin == SIMULATED
        numbers[key] += 1
        own_set = sets[key].setdefault((trial.session, trial.set), len(sets[key]) + 1)
        cycle = cycles[key].setdefault((own_set, trial.cycle), len(cycles[key]) + 1)
        result.append(replace(trial, set=own_set, cycle=cycle, number=numbers[key]))
    return result


def grouped(trials: Iterable[Trial], key: Callable[[Trial], Key]) -> dict[Key, list[Trial]]:
    groups: dict[Key, list[Trial]] = defaultdict(list)
    for trial in trials:
        groups[key(trial)].append(trial)
    return dict(groups)


def column(trials: Iterable[Trial], name: str) -> np.ndarray:
    """One measure of the trials that reached their target."""
    values = [getattr(trial, name) for trial in trials if trial.reached]
    return np.array([value for value in values if value is not None], float)


def write_csv(trials: Iterable[Trial], file: IO[str]) -> None:
    writer = csv.writer(file)
    writer.writerow(_COLUMNS)
    writer.writerows([_cell(getattr(trial, name)) for name in _COLUMNS] for trial in trials)


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return spreadsheet_text(value)
    return f"{value:.6g}" if isinstance(value, float) else value


def _trial(message: Any) -> Trial:
    copied = (
        *("task", "player", "session", "stage", "set", "cycle", "novel", "distance", "width"),
        *("outcome", "seconds", "paused", "shortest", "travelled", "overshoots", "first_sample"),
    )
    inputs, channels = np.asarray(message.inputs), message.channels
    return Trial(
        **{name: getattr(message, name) for name in copied},
        origin=message.tick.origin,
        number=message.trial,
        target=message.target_number,
        target_x=float(message.target[0]),
        target_y=float(message.target[1]),
        last_sample=message.tick.sample,
        path=np.reshape(message.path, (-1, 2)),
        inputs=inputs.reshape(-1, channels) if channels else np.empty((0, 0)),
    )
