"""Takes for rest what looks like a gesture, but is too light or was taught as meaning nothing."""

from collections.abc import Callable
from typing import Protocol, runtime_checkable

import numpy as np
from scipy.special import expit

from emg_processing.profile import Arrays, Profile
from emg_runtime.recording import is_rest

# A brief gesture must come this share of the way from rest to its taught log powers.
_LEAST_EFFORT, _EFFORT_SOFTNESS = 0.8, 0.03
_ADAPTED_BRIEF_LENIENCE = 0.75
_TEMPERATURE, _CAUTION = 4.0, 3.0  # On the log odds of an ignored movement against the gesture.
_ADAPTED_CAUTION = -1.0  # After an adaptation, where either lies is a guess.
_FOLLOWS_POWER = 0.3  # A feature that rises by more as power doubles is a log power.
_REJECT_BELOW = 0.5

FeaturesOf = Callable[[np.ndarray], np.ndarray]


@runtime_checkable
class LearnsEverydayLife(Protocol):
    """A method with Gaussian classes that can learn what to ignore, and a wake gesture."""

    def loudness(self, features: np.ndarray) -> np.ndarray:
        """The log of the mean power, over the last axis of any array of features."""

    def silenced(self, statistics: np.ndarray, channels: tuple[int, ...]) -> np.ndarray:
        """The statistics of the same windows with zeros on these channels."""


class Meaning:
    """Weighs each window's best gesture against the ways in which it may not be meant."""

    def __init__(self, profile: Profile, model: Arrays, features_of: FeaturesOf) -> None:
        count, everyday = len(profile.classes), profile.everyday
        self.model, self._means = model, model["means"][:count]
        self._resting = [is_rest(name) for name in profile.classes]
        self._rest = self._resting.index(True) if any(self._resting) else None
        self._efforts: dict[int, np.ndarray] = {}
        if profile.brief and self._rest is not None:
            ways = (self._means - self._means[self._rest]) * (model["harder"] > _FOLLOWS_POWER)
            ways /= np.square(ways).sum(axis=1, keepdims=True) + 1e-9
            self._efforts = {it: ways[it] for it in map(profile.classes.index, profile.brief)}
            if model["doubt"].ndim:
                self.model = model | {"lenience": _ADAPTED_BRIEF_LENIENCE * model["lenience"]}
        self._caution = _ADAPTED_CAUTION if model["doubt"].ndim else _CAUTION
        self._ignores = "ignored" in everyday
        if self._ignores:
            features, groups = features_of(everyday["ignored"]), everyday["groups"]
            centres = [features[groups == it].mean(axis=0) for it in np.unique(groups)]
            means = np.concatenate([self._means, centres])
            self._weights = np.linalg.solve(model["within"].astype(float), means.T)
            self._bias = -0.5 * (means * self._weights.T).sum(axis=1)

    def against(self, row: np.ndarray, label: int) -> np.ndarray:
        """The log odds of each ignored movement against this class."""
        odds = row.dot(self._weights) + self._bias
        return (odds[len(self._means) :] - odds[label]) / _TEMPERATURE + self._caution

    def weigh(self, row: np.ndarray, scores: np.ndarray, rejected: bool) -> tuple[np.ndarray, bool]:
        """A window's scores and rejection, with what is not meant given to rest."""
        best, meant = int(scores.argmax()), 1.0
        if self._resting[best]:
            return scores, rejected
        if best in self._efforts:
            effort = (row - self._means[self._rest]).dot(self._efforts[best])
            meant *= expit((effort - _LEAST_EFFORT) / _EFFORT_SOFTNESS)
        if self._ignores:
            meant *= expit(-self.against(row, best).max())
        weighed = meant * scores
        if self._rest is not None:
            weighed[self._rest] += (1 - meant) * scores.sum()
        return weighed, not weighed.max() >= _REJECT_BELOW
