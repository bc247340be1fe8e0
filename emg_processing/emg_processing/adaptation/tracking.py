"""Keeps adapting during use: class means follow the confident decisions, on a short lead."""

from dataclasses import replace

import numpy as np

from emg_processing.decoding.contract import Verdict, method_of
from emg_processing.learning import discriminant
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import is_rest

_CONFIDENT = 0.7
_SETTLED_SECONDS = 0.4  # After its acceptance, a gesture is steady.
_MEMORY_SECONDS = 10.0  # This much of a gesture moves its mean half of the way.
_LEAST_SECONDS = 1.0
# No mean goes further from where it began than this share of the way to the nearest other one,
# so no class can take over another, however wrong the decisions are.
_LEAD = 0.35


class Tracker:
    def __init__(self, anchor: Profile) -> None:
        if not isinstance(method_of(anchor), discriminant.HasGaussianClasses):
            raise UserError(f"A profile of {anchor.method} cannot keep adapting. The default can.")
        self._anchor, self._classes = anchor, discriminant.classes_of(anchor.model)
        self._hop = anchor.windowing.hop / anchor.stream.rate
        self._shifts, self._sums = np.zeros((2, *self._classes.means.shape[1:]))
        self._seconds = np.zeros(len(anchor.classes))
        self._accepted, self._lasted = "", 0.0

    @property
    def has_news(self) -> bool:
        rests = [is_rest(name) for name in self._anchor.classes]
        return bool((self._seconds[np.logical_not(rests)] >= _LEAST_SECONDS).any())

    @property
    def at_rest(self) -> bool:
        """A change of profile interrupts decoding for one window, which goes unnoticed now."""
        idle = not self._accepted or is_rest(self._accepted)
        return idle and self._lasted >= _SETTLED_SECONDS

    def observe(self, features: np.ndarray, verdict: Verdict) -> None:
        """One decision of the anchor, or of a profile that came from it."""
        self._lasted = self._lasted + self._hop if verdict.accepted == self._accepted else 0.0
        self._accepted = verdict.accepted
        agreed = verdict.accepted and verdict.name == verdict.accepted
        sure = agreed and verdict.confidence >= _CONFIDENT and self._lasted >= _SETTLED_SECONDS
        if sure and len(features):
            label = self._anchor.classes.index(verdict.name)
            self._sums[label] += self._hop * (features - self._classes.means[0, label])
            self._seconds[label] += self._hop

    def advance(self) -> np.ndarray:
        """Take in what was observed, and return each class's shift from the anchor. It is quick."""
        shifts = _MEMORY_SECONDS * self._shifts + self._sums
        shifts /= _MEMORY_SECONDS + self._seconds[:, None]
        whitening = self._anchor.model["whitening"]
        places = self._classes.means[0] @ whitening
        gaps = np.linalg.norm(places - places[:, None], axis=-1) + np.diag([np.inf] * len(places))
        lengths = np.linalg.norm(shifts @ whitening, axis=1) + 1e-12
        self._shifts = shifts * np.minimum(1, _LEAD * gaps.min(axis=1) / lengths)[:, None]
        self._sums[:] = self._seconds[:] = 0
        return self._shifts

    def profile(self, shifts: np.ndarray) -> Profile:
        """The anchor with its means shifted. This is the slow part, and any thread may do it."""
        anchor, classes = self._anchor, self._classes._replace(means=self._classes.means + shifts)
        model = anchor.model | discriminant.build(classes, anchor.model["doubt"].astype(float))
        return replace(anchor, model=model, about=anchor.about | {"kept_adapting": True})
