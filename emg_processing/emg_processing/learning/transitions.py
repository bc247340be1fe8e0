"""What a robot feels: how soon gestures are accepted, and how often ones that were not made."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_processing.learning.onsets import follow_signal
from emg_processing.profile import Profile
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue

_EARLY_SECONDS = 0.1  # The onset is an estimate, so the right gesture may come this much sooner.


@dataclass(frozen=True)
class Transitions:
    gestures: int  # Taught gestures that were made from rest, with no break in the signal.
    reached: float  # The share of them that were accepted before their release.
    delay: float | None  # Median seconds from the signal's onset to that. None: none was reached.
    wrong_per_minute: float  # Entries into an accepted gesture, rest aside, that was not made.
    minutes: float


class TransitionCounter:
    def __init__(self, profile: Profile) -> None:
        self._profile = profile
        self._delays: list[float] = []
        self._gestures = self._wrong = 0
        self._seconds = 0.0

    def add(self, recording: Recording, samples: Sequence[int], accepted: Sequence[str]) -> None:
        """Count a recording's decisions: the newest sample and the accepted gesture of each."""
        rows, names, rate = np.array(samples), np.array(accepted, str), recording.stream.rate
        labelled, right = np.zeros((2, len(rows)), bool)
        gaps, rested_until = set(recording.gaps), -1
        for start, stop, cue in follow_signal(recording).holds():
            if not cue.purpose:
                labelled[slice(*np.searchsorted(rows, [start, stop]))] = True
                self._seconds += (stop - start) / rate
            # A window holds the gesture until its last sample has passed.
            span = start - _EARLY_SECONDS * rate, stop + self._profile.windowing.window
            during = slice(*np.searchsorted(rows, span))
            hits = names[during] == cue.name
            right[during] |= hits
            if is_rest(cue.name):
                rested_until = stop
            elif rested_until == start and start not in gaps and self._counts(cue):
                self._gestures += 1
                if hits.any():
                    self._delays.append(max(rows[during][hits.argmax()] + 1 - start, 0) / rate)
        entered = np.flatnonzero(labelled & ~right & (names != np.concatenate([[""], names[:-1]])))
        self._wrong += sum(bool(name) and not is_rest(name) for name in names[entered])

    def result(self) -> Transitions | None:
        """None if no taught gesture was made from rest."""
        if not self._gestures:
            return None
        return Transitions(
            gestures=self._gestures,
            reached=len(self._delays) / self._gestures,
            delay=float(np.median(self._delays)) if self._delays else None,
            wrong_per_minute=60 * self._wrong / self._seconds,
            minutes=self._seconds / 60,
        )

    def _counts(self, cue: Cue) -> bool:
        return cue.name in self._profile.classes and not cue.purpose
