"""Finds how the band sits, how sure that is, and which gesture would settle it."""

import numpy as np
from scipy.special import logsumexp

from emg_processing.adaptation.posterior import Posterior
from emg_processing.adaptation.ring import Pose, Ring, Space

_NEAR = 0.9  # Electrodes. Poses this close decode much alike.
_FAR = 2.0  # Electrodes. Further is no worse.
_LEAST_LIKELY = 0.01
_WORST_FIT = 6.0  # Times the expected misfit. Past this, no pose explains the gesture.
_WARINESS = 1.6  # Real errors have longer tails than the model's, so its evidence is discounted.
_CHECK_TRUST = 0.9
_MISTAKEN = 0.1  # How often a wearer makes another gesture than the one that is cued.
_ROUNDS = 3


class Placement:
    """The probability of each pose, from the mean patterns `seen` of the gestures `given`.

    `check` is a second opinion on the poses, as odds. It counts only towards the confidence.
    """

    def __init__(
        self,
        ring: Ring,
        space: Space,
        posterior: Posterior,
        prior: np.ndarray,
        given: np.ndarray,
        seen: np.ndarray,
        check: np.ndarray | float = 1.0,
    ) -> None:
        self._ring, self._space, self._posterior, self._given = ring, space, posterior, given
        self._prior, self._seen = prior, seen
        offsets = self._offsets(given)
        misfits = posterior.misfits(offsets)
        odds = prior * np.exp((misfits.min() - misfits) / 2)
        self._odds = odds / odds.sum()
        best = int(self._odds.argmax())
        self.pose = ring.poses[best]
        self.gain = float(np.exp(posterior.level(offsets[best]).mean() / 2))
        self._far = np.array([ring.apart(self.pose, pose) > _NEAR for pose in ring.poses])
        turns = [min(ring.apart(self.pose, pose), _FAR) for pose in ring.poses]
        self.spread = float(self._odds @ turns)  # The expected error, in electrodes.
        self.fit = float(1 / (1 + (misfits[best] / seen.size / _WORST_FIT) ** 4))
        wary = (self._odds * check) ** (1 / _WARINESS)
        self.confidence = self.fit * float(wary[~self._far].sum() / wary.sum())
        if isinstance(check, np.ndarray) and self._far.any():
            # A pattern can fit a wrong pose well, so the second opinion must also stand by itself.
            near, far = (check[it].max() ** _CHECK_TRUST for it in (~self._far, self._far))
            self.confidence *= float(near / (near + far))

    def as_labelled(self) -> float:
        """The probability that the gestures were the cued ones.

        A fist looks much like an open hand under a band that is turned half way round.
        """
        given, others = self._given, np.flatnonzero(~self._posterior.resting)
        rivals = [
            self._evidence(np.where(np.arange(len(given)) == index, other, given))
            for index in range(len(given))
            for other in others[others != given[index]]
        ]
        if not rivals:
            return 1.0
        odds = logsumexp(rivals) - self._evidence(given) + np.log(_MISTAKEN / len(rivals))
        return float(np.exp(-np.logaddexp(0, odds)))

    def likely_poses(self) -> dict[Pose, float]:
        likely = np.flatnonzero(self._odds >= min(_LEAST_LIKELY, self._odds.max() / 2))
        total = self._odds[likely].sum()
        return {self._ring.poses[index]: self._odds[index] / total for index in likely}

    def most_telling(self, other_than: np.ndarray) -> int | None:
        """The class whose pattern best tells the likeliest pose from its rivals."""
        posterior, space, poses = self._posterior, self._space, self._ring.poses
        options = np.setdiff1d(np.flatnonzero(~posterior.resting), other_than)
        if not len(options):
            return None
        means = posterior.means[0, options]
        offsets = np.array([space.offsets(space.turn(means, self.pose), means, it) for it in poses])
        distances = posterior.misfits(offsets[:, :, None])
        # The Bhattacharyya bound on taking each rival for the truth.
        weights = self._far * np.sqrt(self._odds + _LEAST_LIKELY / len(poses))
        return int(options[(weights @ np.exp(-distances / 8)).argmin()])

    def _offsets(self, given: np.ndarray) -> np.ndarray:
        expected = self._posterior.means[0, given]
        return np.array([self._space.offsets(self._seen, expected, it) for it in self._ring.poses])

    def _evidence(self, given: np.ndarray) -> float:
        misfits = self._posterior.misfits(self._offsets(given))
        return logsumexp(-misfits / 2 / _WARINESS, b=self._prior)


def pose_prior(ring: Ring, unmoved: float, mirrored: float) -> np.ndarray:
    """The probability of each pose, from those of no change at all and of mirroring."""
    prior = np.array([mirrored if pose.mirrored else 1 - mirrored for pose in ring.poses])
    prior *= (1 - unmoved) / prior.sum()
    prior[0] += unmoved
    return prior


def align(ring: Ring, space: Space, patterns: np.ndarray) -> list[Pose]:
    """For (donors, gestures, features), the poses that bring all to where most of them are."""
    shapes = patterns - patterns.mean(axis=-1, keepdims=True)
    as_worn = shapes.reshape(len(shapes), -1)
    reference = shapes[np.linalg.norm(as_worn - as_worn[:, None], axis=-1).sum(axis=1).argmin()]
    wholes = [pose for pose in ring.poses if pose == pose.whole]
    for options in [wholes] * _ROUNDS + [ring.poses]:
        errors = [np.square(shapes - space.turn_back(reference, it)).sum((1, 2)) for it in options]
        poses = [options[index] for index in np.argmin(errors, axis=0)]
        reference = np.mean([space.turn(*pair) for pair in zip(shapes, poses, strict=True)], axis=0)
    return poses
