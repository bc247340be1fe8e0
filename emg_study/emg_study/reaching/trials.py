"""The trials in bags, as one tidy table."""

import csv
import json
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

import numpy as np

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.files import spreadsheet_text
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels, labels_of
from emg_runtime.samples import SIMULATED
from emg_runtime.settings import described_fields, make_settings
from emg_study.reaching.arenas import REACHED
from emg_study.reaching.measures import difficulty
from emg_study.reaching.targets import UNNAMED, Schedule, TaskSettings

Key = TypeVar("Key", bound=Hashable)
_COLUMNS = (
    *("task", "player", "origin", "session", "stage", "set", "cycle", "number", "target", "novel"),
    *("target_x", "target_y", "distance", "width", "difficulty", "outcome", "seconds", "paused"),
    *("shortest", "travelled", "efficiency", "overshoots", "throughput"),
    *("first_sample", "last_sample"),
    *("wearer", "visit", "condition", "method", "profile", "bag", "trial", "date"),
)
_TOPICS = ("study/trial", "rig/labels", "rig/config", "emg/profile")


class Plan(NamedTuple):
    """What a run was to hold. Empty or 0 where that is not known."""

    sets: Sequence[int] = ()
    trials: int = 0  # Of a set.


@dataclass(frozen=True, eq=False)
class Trial:
    """As Trial.msg, but `cycle` and `number` count on through a player's runs of one `arm`."""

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
    trial: int = 0  # In its set.
    visit: str = ""
    condition: str = ""
    method: str = ""
    profile: str = ""  # Its digest.
    bag: str = ""
    time: float = 0.0  # Unix time of its end.
    plan: Plan = field(default_factory=Plan)
    arm: str = ""  # What must not be pooled: the condition, and the decoder where that differs.
    block: int = 0  # Counts the sets, as `cycle` counts the cycles.

    @property
    def wearer(self) -> str:
        return self.player

    @property
    def date(self) -> str:
        return time.strftime("%Y-%m-%d", time.localtime(self.time))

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
    found: dict[Hashable, Trial] = {}
    for bag in bags:
        for trial, own in _bag_trials(bag):
            if (key := (trial.session, trial.set, trial.trial)) not in found or own:
                found[key] = trial
    runs = sorted(
        grouped(found.values(), lambda it: it.session).values(), key=lambda it: it[0].time
    )
    unnamed, trials = 0, []
    for run in runs:
        unnamed += run[0].player == UNNAMED  # Nothing says that two such runs are one person's.
        trials += [
            replace(it, player=f"unnamed {unnamed}") if it.player == UNNAMED else it
            for it in sorted(run, key=lambda it: (it.set, it.trial))
        ]
    return renumber(trials)


def renumber(trials: Iterable[Trial]) -> list[Trial]:
    """Fill in `arm`, and the counts that run on. A trial that a set lacks still counts."""
    numbers: Counter[Hashable] = Counter()
    reached: Counter[Hashable] = Counter()
    sets: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
    cycles: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)
    trials, result = list(trials), []
    arms = _arms(trials)
    for it in trials:
        arm = arms[it.session, it.condition, it.method]
        key, own_set = (
            (it.task, it.player, it.stage, it.origin == SIMULATED, arm),
            (it.session, it.set),
        )
        numbers[key] += max(it.trial - reached[own_set], 1)
        reached[own_set] = it.trial
        block = sets[key].setdefault(own_set, len(sets[key]) + 1)
        cycle = cycles[key].setdefault((block, it.cycle), len(cycles[key]) + 1)
        result.append(replace(it, arm=arm, block=block, cycle=cycle, number=numbers[key]))
    return result


def _arms(trials: list[Trial]) -> dict[tuple[str, str, str], str]:
    """By session, condition and method.

    A new profile on a new day is the same decoder, calibrated again. Two in one visit are two
    decoders, unless a condition says that they belong together.
    """
    arms = {}
    for (_, condition), alike in grouped(trials, lambda it: (it.task, it.condition)).items():
        methods = {it.method for it in alike} - {""}
        visits = grouped(alike, lambda it: (it.player, it.visit or it.date, it.method))
        for (*_, method), visit in visits.items():
            runs = grouped(visit, lambda it: it.session)
            several = not condition and len({run[0].profile for run in runs.values()}) > 1
            for session, run in runs.items():
                words = [
                    condition,
                    method * (len(methods) > 1),
                    f"profile {run[0].profile}" * several,
                ]
                arms[session, condition, method] = ", ".join(filter(None, words))
    return arms


def _bag_trials(bag: Path) -> Iterator[tuple[Trial, bool]]:
    """Each with whether it is the bag's own, and not a rival's."""
    labels, methods, config = Labels(), {}, "{}"
    plans: dict[str, Plan] = {}
    for topic, it in read_messages(bag, _TOPICS):
        if topic == "rig/labels":
            labels = labels_of(it)
        elif topic == "emg/profile":
            methods[it.digest] = it.method
        elif topic == "rig/config":
            config = it.data
        else:
            if it.task not in plans:
                plans[it.task] = _plan(it.task, config)
            trial = replace(
                _trial(it),
                visit=labels.visit,
                condition=labels.condition,
                method=methods.get(it.tick.profile, ""),
                bag=bag.absolute().name,
                plan=plans[it.task],
            )
            yield trial, it.tick.profile in methods and labels.wearer in ("", it.player)


def _plan(task: str, config: str) -> Plan:
    try:
        given, known = json.loads(config)["parameters"]["task"], described_fields(TaskSettings)
        own = {name: it for name, it in given.items() if name in known}
        schedule = Schedule(task, make_settings(TaskSettings, "task", own))
    except (UserError, LookupError, TypeError, ValueError, AttributeError):
        return Plan()  # Another rig's own task. Gaps in the numbers still show.
    return Plan(schedule.sets, schedule.trials)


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
        trial=message.trial,
        profile=message.tick.profile,
        time=message.tick.stamp.sec + message.tick.stamp.nanosec / 1e9,
        target=message.target_number,
        target_x=float(message.target[0]),
        target_y=float(message.target[1]),
        last_sample=message.tick.sample,
        path=np.reshape(message.path, (-1, 2)),
        inputs=inputs.reshape(-1, channels) if channels else np.empty((0, 0)),
    )
