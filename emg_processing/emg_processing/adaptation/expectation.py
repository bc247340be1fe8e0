"""What is expected of a wearer before they show a gesture: from their old profile, or donors."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from emg_processing.adaptation.bank import Bank
from emg_processing.adaptation.beliefs import Belief
from emg_processing.adaptation.placement import align, pose_prior
from emg_processing.adaptation.ring import Pose, Ring, Space
from emg_processing.holds import examples_of, thin
from emg_processing.methods import Arrays, Examples, discriminant
from emg_processing.profile import Profile
from emg_processing.takes import is_rest

_DONOR_WINDOWS = 500
_WEIGHING = 0.4  # A donor one standard deviation closer counts e to this power more.
_DONOR_LIMIT = 2.5  # Times the distance that the donors' own windows usually have.


class Expectation:
    """Each source has its windows, and the pose that brings it into line with the others."""

    def __init__(self, profile: Profile, sources: Sequence[Examples]) -> None:
        self.profile, self.sources = profile, sources
        self.ring = Ring(profile.decoder, profile.windowing.window)
        self.space = self.ring.pattern_space()
        self.resting = np.array([is_rest(name) for name in profile.classes])
        self.poses = [Pose()] * len(sources)
        self._moments = [_moments(self.ring.patterns(it.statistics), it) for it in sources]

    @property
    def prior(self) -> np.ndarray:
        """The probability of each of the ring's poses."""
        raise NotImplementedError

    def patterns(self, weights: np.ndarray) -> Belief:
        raise NotImplementedError

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Belief, np.ndarray]:
        """For the default method: what scales its features, their space and belief, and limits."""
        raise NotImplementedError

    def weigh(self, belief: Belief, given: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """Each source's weight, given patterns that were turned back into line."""
        return np.ones(1)


class OldProfile(Expectation):
    def __init__(self, profile: Profile, examples: Examples) -> None:
        super().__init__(profile, [examples])

    @property
    def prior(self) -> np.ndarray:
        return pose_prior(self.ring, unmoved=0.1, mirrored=0.15)

    def patterns(self, weights: np.ndarray) -> Belief:
        return Belief.of_wearer(*self._moments[0], np.ones(self.space.size), self.resting)

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Belief, np.ndarray]:
        model = self.profile.model
        means, within, harder, limits = discriminant.classes_of(model)
        belief = Belief.of_wearer(means, within, harder / np.log(2), self.resting)
        return {"power": model["power"]}, self.ring.feature_space(model), belief, limits


class Donors(Expectation):
    def __init__(self, bank: Bank) -> None:
        classes = bank.blank.classes
        sources = [thin(examples_of(it, classes), _DONOR_WINDOWS) for it in bank.donors.values()]
        super().__init__(bank.blank, sources)
        gestures = np.array([means[0, ~self.resting] for means, _ in self._moments])
        self.poses = align(self.ring, self.space, gestures)
        self._means, self._within = self._in_line(self.space, self._moments)

    @property
    def prior(self) -> np.ndarray:
        return pose_prior(self.ring, unmoved=0.0, mirrored=0.4)

    def patterns(self, weights: np.ndarray) -> Belief:
        louder = np.ones(self.space.size)
        return Belief.of_donors(self._means, weights, self._within, louder, self.resting)

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Belief, np.ndarray]:
        scale, space, means, within, harder, limits = self._features
        belief = Belief.of_donors(means, weights, within, harder / np.log(2), self.resting)
        return scale, space, belief, limits

    def weigh(self, belief: Belief, given: np.ndarray, seen: np.ndarray) -> np.ndarray:
        misfits = belief.misfits(seen - self._means[:, 0, given])
        weights = np.exp(_WEIGHING * (misfits.min() - misfits) / (misfits.std() + 1e-9))
        return weights / weights.sum()

    @cached_property
    def _features(self) -> tuple[Arrays, Space, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        decoder = self.profile.decoder
        powers = np.square([np.median(decoder.levels(it.statistics)) for it in self.sources])
        scale = {"power": np.array(np.median(powers) or 1.0, dtype=float)}
        features = [decoder.features(it.statistics, scale).astype(float) for it in self.sources]
        harder = decoder.features(2 * self.sources[0].statistics, scale) - features[0]
        harder = harder.mean(axis=0)
        moments = [_moments(*pair) for pair in zip(features, self.sources, strict=True)]
        space = self.ring.feature_space(scale)
        means, within = self._in_line(space, moments)
        whitening, usual = discriminant.whitening(within, harder), []
        for own, source, (centres, _), pose in zip(
            features, self.sources, moments, self.poses, strict=True
        ):
            offsets = space.turn(own - centres[0, source.labels], pose.whole) @ whitening
            usual.append(np.median(np.square(offsets).sum(axis=1)))
        limits = np.full(len(self.resting), _DONOR_LIMIT * np.median(usual))
        return scale, space, means, within, harder, limits

    def _in_line(
        self, space: Space, moments: list[tuple[np.ndarray, np.ndarray]]
    ) -> tuple[np.ndarray, np.ndarray]:
        pairs = list(zip(moments, self.poses, strict=True))
        means = np.array([space.turn(means, pose) for (means, _), pose in pairs])
        return means, sum(space.turn_covariance(it, pose) for (_, it), pose in pairs) / len(pairs)


def _moments(vectors: np.ndarray, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
    """The (phases, classes, features) means of the examples' vectors, and their covariance."""
    means = discriminant.phase_means(vectors, examples)
    residuals = (vectors - means[0, examples.labels])[discriminant.steady_rows(examples)]
    return means, discriminant.shrunk(residuals.T @ residuals / len(residuals))
