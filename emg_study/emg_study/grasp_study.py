"""The experiment of Meattini et al., Tables II and III: simulated EMG in, objects lifted out."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean
from typing import Any

import numpy as np

from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.pipeline import Pipeline
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_study import pick_sequence as steps
from emg_study.twin.grasp_bench import GraspBench
from emg_study.twin.objects import TABLE_II, Item
from emg_study.twin.outcome import Outcome
from grasp_fsm.machine import GraspMachine
from grasp_fsm.settings import INCREMENTAL, SELECTING, GraspSettings

# Table III: means over four people.
PUBLISHED: dict[str, Any] = {
    "selection": {"three_fingers": 0.95, "pinch": 0.918, "fist": 0.967},
    "completion": 0.963,
}

_EFFORT, _GENTLE_EFFORT = 0.5, 0.2
_COCONTRACTION, _COCONTRACTION_PER_KILOGRAM = 0.2, 0.8
_GRIP_PER_KILOGRAM = 50.0  # N, at which the wearer stops closing.
_MISPLACED = 0.003  # m, at most, along each level axis.
_PATIENCE, _LONGEST_TRIAL = 3.0, 60.0  # Seconds.


@dataclass(frozen=True)
class GraspTrial:
    series: int
    object: str
    gesture: str
    wanted: str
    selected: str  # The first grasp that the state machine entered. Empty if none.
    lifted: bool
    held: bool
    released: bool
    crushed: bool
    completed: bool
    peak_force: float  # N of grip.


def random_series(count: int, random: np.random.Generator) -> list[list[Item]]:
    """Each has every object once. No grasp comes twice running, even from series to series."""
    items, last = list(TABLE_II.values()), ""
    series: list[list[Item]] = []
    while len(series) < count:
        order = [items[index] for index in random.permutation(len(items))]
        gestures = [last] + [item.gesture for item in order]
        if all(one != other for one, other in pairwise(gestures)):
            series.append(order)
            last = gestures[-1]
    return series


class GraspStudy:
    """A simulated wearer who sees the grasp, the sequence and the grip force, as on the dashboard.

    Only its EMG reaches the robot. It works the incremental law, whatever the decoder.
    """

    def __init__(
        self, bench: GraspBench, wearer: SimulatedWearer, profile: Profile, settings: GraspSettings
    ) -> None:
        self._bench, self._wearer = bench, wearer
        self._settings = replace(settings, law=INCREMENTAL)
        self._machine = GraspMachine(self._settings)
        parts = profile, wearer.stream, "the simulated wearer"
        self._pipeline = Pipeline(*parts)
        self._hop_seconds = profile.windowing.hop / wearer.stream.rate
        self._sample = 0
        self.grasps = self._settings.selection()
        for gesture in PUBLISHED["selection"]:
            if self.grasps.get(gesture) not in bench.hand.seats:
                raise UserError(
                    f"The study needs the gesture {gesture} to select a grasp that has a `seat` in "
                    "the hand file. Add the seat, or correct grasp_fsm.select."
                )

    def run(self, count: int, seed: int) -> Iterator[GraspTrial]:
        random = np.random.default_rng(seed)
        for number, series in enumerate(random_series(count, random), 1):
            for item in series:
                yield self.trial(number, item, random)

    def trial(self, series: int, item: Item, random: np.random.Generator) -> GraspTrial:
        vigour, wanted = random.uniform(0.75, 1.25), self.grasps[item.gesture]
        offset = np.append(random.uniform(-_MISPLACED, _MISPLACED, 2), 0.0)
        self._hold("neutral", 0.0, 1.0, lambda: False)
        self._hold(item.gesture, vigour * _EFFORT, _PATIENCE, lambda: bool(self._grasp))
        selected, outcome = self._grasp, Outcome(item)
        if selected == wanted:
            outcome = self._bench.present(item, wanted, offset)
            self._work(item, vigour)
        self._hold(self._settings.release, _EFFORT, _PATIENCE, lambda: not self._grasp)
        self._hold("neutral", 0.0, _LONGEST_TRIAL, lambda: self._step == steps.WAIT)
        return GraspTrial(
            series,
            item.name,
            item.gesture,
            wanted,
            selected,
            outcome.lifted,
            outcome.held,
            outcome.released,
            outcome.crushed,
            outcome.completed,
            round(outcome.peak_force, 1),
        )

    @property
    def _grasp(self) -> str:
        state = self._machine.grasp.state
        return "" if state == SELECTING else state

    @property
    def _step(self) -> str:
        return self._bench.sequence.step

    def _work(self, item: Item, vigour: float) -> None:
        """Wait for the hand to arrive, close it, and keep hold until it is time to let go."""

        def gripped() -> bool:
            firm = self._bench.touch.grip_force > _GRIP_PER_KILOGRAM * item.mass
            return firm or self._machine.grasp.sigma >= 1 or self._step != steps.GRASP

        fragile = item.crushing_force > 0
        self._hold("neutral", 0.0, _LONGEST_TRIAL, lambda: self._step == steps.GRASP)
        self._hold("fist", vigour * (_GENTLE_EFFORT if fragile else _EFFORT), _PATIENCE, gripped)
        stiffen = 0.0 if fragile else _COCONTRACTION + _COCONTRACTION_PER_KILOGRAM * item.mass
        self._hold(
            "neutral", 0.0, _LONGEST_TRIAL, lambda: self._step == steps.RELEASE, vigour * stiffen
        )

    def _hold(
        self,
        gesture: str,
        effort: float,
        longest: float,
        until: Callable[[], bool],
        cocontraction: float = 0.0,
    ) -> None:
        rate = self._wearer.stream.rate
        end = self._sample + longest * rate
        self._wearer.steer(gesture, effort, cocontraction)
        while self._sample < end and not until():
            block = self._wearer.read()
            for moment, verdict, drives in self._pipeline.process(block, self._sample):
                if moment.doubt:
                    self._machine.hold()
                else:
                    self._machine.step(verdict.accepted, drives, self._hop_seconds, moment.gap)
            self._sample += len(block.samples)
            now = self._machine.grasp
            self._bench.step(self._grasp, now.sigma, now.xi, len(block.samples) / rate)


def summarize(trials: Sequence[GraspTrial]) -> dict[str, Any]:
    """The shares of Table III, and how often each object was completed."""
    return {
        "trials": len(trials),
        "selection": {
            gesture: fmean(it.selected == it.wanted for it in trials if it.gesture == gesture)
            for gesture in PUBLISHED["selection"]
        },
        "completion": fmean(it.completed for it in trials),
        "objects": {
            name: fmean(it.completed for it in trials if it.object == name) for name in TABLE_II
        },
    }
