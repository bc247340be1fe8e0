"""A Gaussian model of how a wearer's class means differ from the expected ones.

Part of the difference is common to all gestures (skin, fat, gain) and part is each one's own.
So a few seconds of one gesture correct that gesture much, and the others a little.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emg_processing.adaptation.ring import Pose, Space
from emg_processing.learning.discriminant import shrunk

# As multiples of the covariance of the windows about their class mean.
_ONE_HOLD = 0.7  # The mean of one short hold is nearly as uncertain as one window.
_COMMON, _OWN = 0.1, 0.5  # For the same wearer, after the band has moved.
# As variances of log power.
_GAIN, _EFFORT = 2.0, 0.1
_REST_FOLLOWS = 0.7  # A smaller change of log power is effort, not gain, and leaves rest alone.
_SHRINKAGE = 0.5
_DONORS_CAUTION = 0.3


@dataclass(frozen=True)
class Posterior:
    means: np.ndarray  # (phases, classes, features); the steady phase is first.
    within: np.ndarray
    common: np.ndarray
    own: np.ndarray
    louder: np.ndarray  # How a vector moves when its log power rises by 1.
    resting: np.ndarray  # Which classes are rest.
    caution: float = 1.0  # How much of the means' uncertainty widens the classes.
    repetitions: float = 1.0  # Of each gesture that is shown. More are trusted further.

    @classmethod
    def of_wearer(
        cls, means: np.ndarray, within: np.ndarray, louder: np.ndarray, resting: np.ndarray
    ) -> "Posterior":
        spread, level = shrunk(within, _SHRINKAGE), np.outer(louder, louder)
        common, own = _COMMON * spread + _GAIN * level, _OWN * spread + _EFFORT * level
        return cls(means, within, common, own, louder, resting)

    @classmethod
    def of_donors(
        cls,
        means: np.ndarray,
        weights: np.ndarray,
        within: np.ndarray,
        louder: np.ndarray,
        resting: np.ndarray,
    ) -> "Posterior":
        """`means` has one entry for each donor, all in the same pose."""
        offsets = (means - means.mean(axis=0))[:, 0, ~resting]
        shared = offsets.mean(axis=1)
        alone = (offsets - shared[:, None]).reshape(-1, len(louder))
        # Few donors show too little of how people differ, so a guess counts as one more.
        guess, count = shrunk(within, _SHRINKAGE), len(means)
        common = shrunk((shared.T @ shared + guess) / count, _SHRINKAGE)
        own = shrunk((alone.T @ alone / offsets.shape[1] + 2 * guess) / count, _SHRINKAGE)
        common += _GAIN * np.outer(louder, louder)
        expected = np.tensordot(weights, means, 1)
        return cls(expected, within, common, own, louder, resting, _DONORS_CAUTION)

    def part(self, features: np.ndarray) -> "Posterior":
        """The same, of some features alone."""
        both = np.ix_(features, features)
        matrices = self.within[both], self.common[both], self.own[both]
        means, louder = self.means[..., features], self.louder[features]
        return Posterior(means, *matrices, louder, self.resting, self.caution, self.repetitions)

    def misfits(self, offsets: np.ndarray) -> np.ndarray:
        """-2 log likelihood, less a constant, of (..., gestures, features) offsets from `means`."""
        shared, count = offsets.mean(axis=-2), offsets.shape[-2]
        alone = offsets - shared[..., None, :]
        together = np.linalg.inv(self.common + self._noisy / count)
        return ((shared @ together) * shared).sum(-1) + ((alone @ self._sharp) * alone).sum(
            (-1, -2)
        )

    def update(
        self, space: Space, poses: dict[Pose, float], given: np.ndarray, seen: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The means, their within-class covariance and the covariance of their errors, once the
        classes `given` were seen to have the means `seen`. `poses` has each one's probability."""
        active = ~self.resting[given]
        to_common = self.common @ np.linalg.inv(self.common + self._noisy / active.sum())
        to_own = self.own @ self._sharp
        share = len(given) / len(self.resting)
        unknown = self.own - share * to_own @ self.own
        unknown += (1 - share) * (self.common - to_common @ self.common)
        candidates, wholes = [], dict.fromkeys((pose.whole for pose in poses), 0.0)
        for pose, probability in poses.items():
            wholes[pose.whole] += probability
            means = space.turn_back(space.turn(self.means, pose), pose.whole)
            offsets = space.turn_back(seen, pose.whole) - means[0, given]
            common = to_common @ offsets[active].mean(axis=0)
            level = self.level(common)
            gain = np.sign(level) * np.clip(2 * (abs(level) - _REST_FOLLOWS), 0, abs(level))
            change = np.where(self.resting[:, None], gain * self.louder, common)
            left = offsets - change[given]
            left_level = np.outer(self.level(left) * ~active, self.louder)  # Rest has no effort.
            change[given] += left_level + (left - left_level) @ to_own.T
            candidates.append(space.turn(means + change, pose.whole))
        weights = np.array(list(poses.values()))
        means = np.tensordot(weights, candidates, 1)
        rivals = (np.array(candidates) - means)[:, 0] * np.sqrt(weights)[:, None, None]
        rivals = rivals.reshape(-1, len(self.louder))
        within, unknown = (
            np.sum([weight * space.turn_covariance(it, pose) for pose, weight in wholes.items()], 0)
            for it in (self.within, (unknown + unknown.T) / 2)
        )
        between = [it * space.turn_error(self.means[0], pose) for pose, it in poses.items()]
        unknown += np.diag(np.sum(between, axis=0))
        return means, within, self.caution * unknown + rivals.T @ rivals / len(self.resting)

    def level(self, vectors: np.ndarray) -> np.ndarray:
        """The mean log power in them."""
        return vectors @ self.louder / (self.louder @ self.louder)

    @cached_property
    def _noisy(self) -> np.ndarray:
        return self.own + _ONE_HOLD / self.repetitions * self.within

    @cached_property
    def _sharp(self) -> np.ndarray:
        return np.linalg.inv(self._noisy)
