"""Which targets a task presents, and in which order. Two players with one seed get the same."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, product
from typing import NamedTuple

import numpy as np

from emg_runtime.errors import UserError
from emg_runtime.settings import setting

HELICOPTER, ARM, FITTS = "helicopter", "arm", "fitts"
LEARNING, RETENTION = "learning", "retention"
UNNAMED = "player"  # On study/trial, whoever gave no name.
OBJECT_RADIUS = 0.025
_PAD_WIDTH, _CORNER, _CORNER_OFFSET, _NEW_OFFSET = 0.2, 0.55, 0.06, 0.03
_ARM_SET_SECONDS = 25 * 60.0
# Sets and cycles of each. The arm's learning sets end by time.
_USUAL = {
    (HELICOPTER, LEARNING): (12, 25),
    (HELICOPTER, RETENTION): (1, 10),
    (ARM, LEARNING): (2, 0),
    (ARM, RETENTION): (2, 4),
    (FITTS, LEARNING): (3, 4),
    (FITTS, RETENTION): (1, 4),
}


@dataclass(frozen=True)
class TaskSettings:
    stage: str = setting(LEARNING, "The part of the study.", choices=(LEARNING, RETENTION))
    sets: int = setting(0, "Sets in this run. 0: the usual number.", (0, 1000))
    first_set: int = setting(1, "The number of the first, to go on from another day.", (1, 1000))
    cycles: int = setting(0, "Rounds of all targets in a set. 0: the usual number.", (0, 10_000))
    rest: float = setting(5.0, "Seconds between trials.", (0, 600))
    set_rest: float = setting(1800.0, "Seconds between sets.", (0, 86_400))
    timeout: float = setting(120.0, "Seconds after which a trial has failed.", (0.1, 600))
    seed: int = setting(0, "Chooses the targets and their order.", (0, 2**31))
    radius: float = setting(0.16, "arm: of the semicircle of targets, in m.", (0.11, 1))
    distances: list[float] = setting([0.4, 0.8], "fitts: to the targets.", (0.05, 1))
    widths: list[float] = setting([0.1, 0.2, 0.35], "fitts: of the targets.", (0.01, 1))


class Target(NamedTuple):
    set: int
    cycle: int
    trial: int
    number: int
    place: np.ndarray
    width: float
    novel: bool


class Schedule:
    def __init__(self, task: str, settings: TaskSettings) -> None:
        self.task, self._settings = task, settings
        sets, cycles = _USUAL[task, settings.stage]
        self.sets = range(settings.first_set, settings.first_set + (settings.sets or sets))
        self._cycles = settings.cycles or cycles
        self.set_seconds = np.inf if self._cycles else _ARM_SET_SECONDS
        self._conditions = list(product(settings.distances, settings.widths))
        if (
            task == FITTS
            and min((2 * far - wide for far, wide in self._conditions), default=0) <= 0
        ):
            raise UserError(
                "Give `distances` and `widths` such that no target covers the start: every "
                "distance must be more than half of every width."
            )
        random = np.random.default_rng(settings.seed)
        corners = _CORNER * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        self._pads = corners + _CORNER_OFFSET * (random.uniform(-1, 1, (4, 2)) @ [1, 1j])
        self._new_pads = self._pads * np.exp(1j * np.pi / 4)
        self._new_pads += _NEW_OFFSET * (random.uniform(-1, 1, (4, 2)) @ [1, 1j])
        self._stands = settings.radius * np.exp(1j * np.linspace(0, np.pi, 8))
        known = {HELICOPTER: self._pads, ARM: self._stands}.get(task, np.empty(0, complex))
        self.places = np.column_stack([known.real, known.imag])
        self.trials = self._cycles * (len(known) or len(self._conditions))

    def targets(self, number: int) -> Iterator[Target]:
        """Those of one set. A set that ends by time never runs out."""
        random, trials = np.random.default_rng([self._settings.seed, number]), count(1)
        for cycle in range(1, self._cycles + 1) if self._cycles else count(1):
            places, widths, novel = self._cycle(number, cycle, random)
            first = 5 if novel and self.task == HELICOPTER else 1
            for it in random.permutation(len(places)).tolist():
                place = np.array([places[it].real, places[it].imag])
                yield Target(number, cycle, next(trials), first + it, place, widths[it], novel)

    def _cycle(
        self, number: int, cycle: int, random: np.random.Generator
    ) -> tuple[np.ndarray, list[float], bool]:
        testing = self._settings.stage == RETENTION
        if self.task == HELICOPTER:
            novel = testing and cycle % 2 == 0
            return self._new_pads if novel else self._pads, [_PAD_WIDTH] * 4, novel
        if self.task == ARM:
            return self._stands, [2 * OBJECT_RADIUS] * 8, testing and number % 2 == 0
        distances, widths = np.array(self._conditions).T
        ways = np.exp(1j * np.pi / 4 * random.integers(8, size=len(widths)))
        return distances * ways, widths.tolist(), False
