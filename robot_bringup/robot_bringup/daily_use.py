"""What a wearer meets: gestures that come out right, and motion when none was meant."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_processing.decoding.pipeline import Decision, check_level, decide
from emg_processing.profile import Profile
from emg_runtime.recording import Recording, is_rest
from grasp_fsm.laws import sureness
from grasp_fsm.machine import GraspMachine

_SLIPPED = 0.8  # A closed grasp has opened by a fifth.
_EARLY_SECONDS, _WAKE_SECONDS = 0.3, 1.0  # A wearer may beat the cue, and a switch comes late.


@dataclass(frozen=True)
class DailyUse:
    """Shares are from 0 to 1. A figure that the recordings cannot give is None."""

    trials: int  # Labelled repetitions of the profile's gestures, rest aside.
    right: float | None  # The share in which the first gesture to be accepted was the cued one.
    wrong: float | None  # The share in which it was another.
    wake_trials: int
    woke: float | None  # The share of them with exactly one switch.
    idle_minutes: float  # Of the recordings that have no gesture of the profile.
    false_per_minute: float | None  # Gestures accepted in them, were the robot engaged.
    slips_per_minute: float | None  # How often a closed grasp would open by a fifth.
    false_wakes_per_hour: float | None


def has_gestures(recording: Recording, profile: Profile) -> bool:
    known = {*profile.classes, profile.wake}
    return any(name in known and not is_rest(name) for name in recording.classes)


class DailyCounter:
    def __init__(self, profile: Profile) -> None:
        self._profile, self._counts, self._minutes = profile, Counter[str](), 0.0

    def add(self, recording: Recording, decisions: Sequence[Decision]) -> None:
        names = ["", *(it.verdict.accepted for it in decisions)]
        entries = [
            (it.moment.sample, name)
            for it, before, name in zip(decisions, names, names[1:], strict=False)
            if name and name != before and not is_rest(name)
        ]
        if has_gestures(recording, self._profile):
            self._add_trials(recording, entries)
            return
        hop = self._profile.windowing.hop / recording.stream.rate
        self._minutes += hop * sum(not it.moment.doubt for it in decisions) / 60
        self._counts.update("woken" if it == self._profile.wake else "false" for _, it in entries)
        self._counts["slips"] += self._slips(decisions, hop)

    def result(self) -> DailyUse:
        counts, profile = self._counts, self._profile

        def per(key: str, whole: float) -> float | None:
            return counts[key] / whole if whole else None

        return DailyUse(
            trials=counts["trials"],
            right=per("right", counts["trials"]),
            wrong=per("wrong", counts["trials"]),
            wake_trials=counts["wake_trials"],
            woke=per("woke", counts["wake_trials"]),
            idle_minutes=self._minutes,
            false_per_minute=per("false", self._minutes),
            slips_per_minute=per("slips", self._minutes) if profile.drives else None,
            false_wakes_per_hour=per("woken", self._minutes / 60) if profile.wake else None,
        )

    def _add_trials(self, recording: Recording, entries: list[tuple[int, str]]) -> None:
        rows, rate = [row for row, _ in entries], recording.stream.rate
        gaps, wake = set(recording.gaps), self._profile.wake
        for start, stop, cue in recording.holds():
            if cue.purpose or is_rest(cue.name):
                continue
            first = start - _EARLY_SECONDS * rate * (start not in gaps)
            last = stop + _WAKE_SECONDS * rate * (cue.name == wake and stop not in gaps)
            made = [name for _, name in entries[slice(*np.searchsorted(rows, [first, last]))]]
            if cue.name == wake:
                self._counts.update(wake_trials=1, woke=made.count(wake) == 1)
            elif cue.name in self._profile.classes:
                right = made[:1] == [cue.name]
                self._counts.update(trials=1, right=right, wrong=bool(made) and not right)

    def _slips(self, decisions: Sequence[Decision], hop: float) -> int:
        """The grasp is closed again after each."""
        machine, slips = GraspMachine(), 0
        machine.follow_profile(replace(self._profile, wake=""))
        machine.resume("power", 1.0, 0.0)
        for moment, verdict, drives in decisions:
            if moment.doubt:
                machine.hold(moment.doubt, hop)
                continue
            best = verdict.name, sureness(verdict.scores.tolist())
            if machine.step(verdict.accepted, drives, hop, moment.gap, *best).sigma <= _SLIPPED:
                slips += 1
                machine.resume("power", 1.0, 0.0)
        return slips


def daily_use(recordings: Sequence[Recording], profile: Profile) -> DailyUse:
    """The figures of these recordings together. One with no gesture needs no labels."""
    counter = DailyCounter(profile)
    for recording in recordings:
        check_level(recording, profile)
        counter.add(recording, list(decide(recording, profile)))
    return counter.result()
