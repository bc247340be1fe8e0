"""What is expected of a wearer before they show a gesture: from their old profile, or donors."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from emg_processing.adaptation.bank import Bank
from emg_processing.adaptation.placement import align, pose_prior
from emg_processing.adaptation.posterior import Posterior
from emg_processing.adaptation.ring import Pose, Ring, Space
from emg_processing.decoding.classifier import classifier_of
from emg_processing.learning import discriminant
from emg_processing.learning.examples import examples_of, thin
from emg_processing.profile import Arrays, Examples, Profile
from emg_runtime.recording import is_rest

_CONTACT = 0.03  # The variance of an electrode's log power when it lands on other skin.
_DONOR_WINDOWS = 500
_WEIGHING = 0.4  # A donor one standard deviation closer counts e to this power more.
_DONOR_LIMIT = 2.2  # Times the distance that the donors' own windows usually have.
_OWN_ONCE_PLACED = 0.4  # Donors that were placed one by one leave less to a short hold.

Moments = tuple[np.ndarray, np.ndarray]


class Prior:
    """Each source has its windows, and the pose that brings it into line with the others."""

    def __init__(self, profile: Profile, sources: Sequence[Examples]) -> None:
        self.profile, self.sources = profile, sources
        self.ring = Ring(profile)
        self.space = self.ring.pattern_space(self.ring.patterns(sources[0].statistics[:1]).size)
        method = classifier_of(profile)
        self.gaussian = method if isinstance(method, discriminant.HasGaussianClasses) else None
        self.resting = np.array([is_rest(name) for name in profile.classes])
        self.poses = [Pose()] * len(sources)
        self.even_weights = np.full(len(sources), 1 / len(sources))
        self._moments = [_moments(self.ring.patterns(it.statistics), it) for it in sources]

    @property
    def prior(self) -> np.ndarray:
        """The probability of each of the ring's poses."""
        raise NotImplementedError

    def patterns(self, weights: np.ndarray) -> Posterior:
        raise NotImplementedError

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Posterior, np.ndarray]:
        """For Gaussian classes: what scales its features, their space and posterior, and limits."""
        raise NotImplementedError

    def weigh(self, pose: Pose, given: np.ndarray, seen: np.ndarray) -> np.ndarray:
        """Each source's weight, for a wearer in this pose whose gestures `given` were `seen`."""
        return self.even_weights

    def _feature_space(self) -> Space:
        assert self.gaussian
        return Space(self.ring, len(self.gaussian.feature_groups()), self.gaussian.feature_order)


class OldProfile(Prior):
    def __init__(self, profile: Profile, examples: Examples) -> None:
        super().__init__(profile, [examples])

    @property
    def prior(self) -> np.ndarray:
        return pose_prior(self.ring, unmoved=0.1, mirrored=0.15)

    def patterns(self, weights: np.ndarray) -> Posterior:
        posterior = Posterior.of_wearer(*self._moments[0], np.ones(self.space.size), self.resting)
        channels = np.arange(self.space.size) % self.ring.channels
        return replace(
            posterior, common=posterior.common + _CONTACT * (channels == channels[:, None])
        )

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Posterior, np.ndarray]:
        model = self.profile.model
        means, within, harder, limits = discriminant.classes_of(model)
        posterior = Posterior.of_wearer(means, within, harder / np.log(2), self.resting)
        if self.ring.turns:
            posterior = replace(
                posterior, common=posterior.common + _CONTACT * self._contact_spread()
            )
        return {"power": model["power"]}, self._feature_space(), posterior, limits

    def _contact_spread(self) -> np.ndarray:
        """The features' covariance if each electrode's log power varied by 1."""
        method, model, channels = (
            classifier_of(self.profile),
            self.profile.model,
            self.ring.channels,
        )
        some = thin(self.sources[0], 0).statistics
        plain, step = method.features(some, model), 0.2
        changes = np.tile(step * np.eye(channels), self.space.size // channels)
        moves = [method.features(self.ring.amplify(some, it), model) - plain for it in changes]
        rows = np.concatenate(moves).astype(float) / step
        return rows.T @ rows / len(some)


class Donors(Prior):
    def __init__(self, bank: Bank) -> None:
        classes = bank.untrained.classes
        sources = [thin(examples_of(it, classes), _DONOR_WINDOWS) for it in bank.donors.values()]
        super().__init__(bank.untrained, sources)
        self._steady = np.array([means[0] for means, _ in self._moments])
        self.poses = align(self.ring, self.space, self._steady[:, ~self.resting])
        self._features = self.gaussian and _Features(bank.untrained, self.gaussian, sources)
        self.own_share = 1.0

    @property
    def prior(self) -> np.ndarray:
        return pose_prior(self.ring, unmoved=0.0, mirrored=0.4)

    def placed_on(self, given: np.ndarray, seen: np.ndarray) -> "Donors":
        """The same donors, each turned straight to where the wearer's gestures are."""
        options = [self.space.turn(self._steady[:, given], pose) for pose in self.ring.poses]
        errors = np.var(seen - np.array(options), axis=-1).sum(axis=-1)
        placed = copy(self)
        placed.poses = [self.ring.poses[index] for index in errors.argmin(axis=0)]
        placed.own_share = _OWN_ONCE_PLACED
        return placed

    def patterns(self, weights: np.ndarray) -> Posterior:
        return self._posterior(self.space, self._moments, weights, np.ones(self.space.size))

    def features(self, weights: np.ndarray) -> tuple[Arrays, Space, Posterior, np.ndarray]:
        assert self._features
        features, space = self._features, self._feature_space()
        posterior = self._posterior(space, features.moments, weights, features.harder / np.log(2))
        whitening = discriminant.whitening(posterior.within, features.harder)
        usual = [
            np.median(np.square(space.turn(residuals, pose.whole) @ whitening).sum(axis=1))
            for residuals, pose in zip(features.residuals, self.poses, strict=True)
        ]
        limits = np.full(len(self.resting), _DONOR_LIMIT * np.median(usual))
        return features.scale, space, posterior, limits

    def weigh(self, pose: Pose, given: np.ndarray, seen: np.ndarray) -> np.ndarray:
        pairs = zip(self._steady[:, given], self.poses, strict=True)
        offsets = self.space.offsets(seen, np.array([self.space.turn(*it) for it in pairs]), pose)
        misfits = self.patterns(self.even_weights).misfits(offsets)
        weights = np.exp(_WEIGHING * (misfits.min() - misfits) / (misfits.std() + 1e-9))
        return weights / weights.sum()

    def _posterior(
        self, space: Space, moments: list[Moments], weights: np.ndarray, louder: np.ndarray
    ) -> Posterior:
        pairs = list(zip(moments, self.poses, strict=True))
        means = np.array([space.turn(means, pose) for (means, _), pose in pairs])
        within = np.mean([space.turn_covariance(it, pose) for (_, it), pose in pairs], axis=0)
        posterior = Posterior.of_donors(means, weights, within, louder, self.resting)
        return replace(posterior, own=self.own_share * posterior.own)


class _Features:
    """The features of each donor, as worn."""

    def __init__(
        self,
        untrained: Profile,
        gaussian: discriminant.HasGaussianClasses,
        sources: Sequence[Examples],
    ) -> None:
        method = classifier_of(untrained)
        powers = np.square([np.median(method.levels(it.statistics)) for it in sources])
        self.scale = gaussian.scale_for(np.median(powers))
        self.moments: list[Moments] = []
        self.residuals: list[np.ndarray] = []
        for source in sources:
            features = method.features(source.statistics, self.scale).astype(float)
            self.moments.append(_moments(features, source))
            self.residuals.append((features - self.moments[-1][0][0, source.labels])[::5])
        self.harder = (method.features(2 * source.statistics, self.scale) - features).mean(axis=0)


def _moments(vectors: np.ndarray, examples: Examples) -> Moments:
    """The (phases, classes, features) means of the examples' vectors, and their covariance."""
    means = discriminant.phase_means(vectors, examples)
    residuals = (vectors - means[0, examples.labels])[discriminant.steady_rows(examples)]
    return means, discriminant.shrunk(residuals.T @ residuals / len(residuals))
