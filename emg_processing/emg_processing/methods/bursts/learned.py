"""A decoder of whole bursts that learns the wearer's own strength, length and shape of each."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.special import softmax
from scipy.stats import chi2

from emg_processing.decoding.bursts import Burst
from emg_processing.decoding.contract import Progress
from emg_processing.methods.bursts import base
from emg_processing.methods.bursts.base import BurstMethod, Judgement, threshold_arrays
from emg_processing.methods.bursts.detection import learn_threshold
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest

UNTAUGHT, AMBIGUOUS = "it is like no taught burst", "two gestures fit it"
_FEWEST_BURSTS = 2
_SHAPE_TERMS = 4
_SHRINKAGE = 0.5
# A few bursts in a row vary less than later ones will. No feature is trusted beyond these.
_LEAST_SPREAD = {"length": 0.15, "strength": 0.15, "shape": 0.04, "pattern": 0.08}
_KEPT_SHARE, _MARGIN = 0.99, 1.5
_LEAST_CONFIDENCE = 0.6


class Bursts(BurstMethod):
    def judge(self, burst: Burst, profile: Profile) -> Judgement:
        model = profile.model
        offsets = (_describe(burst, model) - model["means"]) @ model["whitening"]
        distances = np.square(offsets).sum(axis=1)
        scores = softmax(-distances / 2)
        if distances.min() > model["limit"]:
            return Judgement(scores, UNTAUGHT)
        return Judgement(scores, AMBIGUOUS if scores.max() < _LEAST_CONFIDENCE else "")

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        classes = tuple(name for name in untrained.classes if not is_rest(name))
        if len(classes) < 2:
            raise UserError("Training needs bursts of two gestures or more. Rest is not one.")
        envelopes = [base.envelope_of(recording, untrained) for recording in recordings]
        envelopes = [
            it._replace(holds=[hold for hold in it.holds if hold[2].name in classes])
            for it in envelopes
        ]
        rate = base.envelope_rate(untrained)
        threshold = learn_threshold(envelopes, rate)
        found = list(base.cued_bursts(envelopes, threshold, rate))
        counts = Counter(name for name, _ in found)
        if scarce := [name for name in classes if counts[name] < _FEWEST_BURSTS]:
            raise UserError(
                f"The class {scarce[0]!r} has {counts[scarce[0]]} whole bursts, and needs "
                f"{_FEWEST_BURSTS}. Record more, relaxing fully before and after each, or leave "
                "the class out with --classes."
            )
        model = threshold_arrays(threshold)
        features = np.array([_describe(burst, model) for _, burst in found])
        labels = np.array([classes.index(name) for name, _ in found])
        about = untrained.about | {"bursts": [counts[name] for name in classes]}
        model |= _discriminant(features, labels, self.stream.channels)
        return replace(untrained, classes=classes, model=model, about=about)


def _describe(burst: Burst, model: Arrays) -> np.ndarray:
    """Log length, log strength, cosine terms of the shape, and each channel's log share."""
    level = burst.envelope.mean(axis=1)
    phase = np.pi * (np.arange(len(level)) + 0.5) / len(level)
    shape = np.cos(np.arange(1, _SHAPE_TERMS + 1)[:, None] * phase) @ level / level.sum()
    channels = np.log(burst.envelope.mean(axis=0).clip(0) + 0.2 * model["threshold"][0])
    pattern = channels - channels.mean() if len(channels) > 1 else []
    return np.concatenate([[np.log(len(level)), np.log(level.mean())], shape, pattern])


def _discriminant(features: np.ndarray, labels: np.ndarray, channels: int) -> Arrays:
    means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
    residuals = features - means[labels]
    covariance = residuals.T @ residuals / (len(labels) - len(means))
    counts = [1, 1, _SHAPE_TERMS, channels if channels > 1 else 0]
    least = np.square(np.repeat(list(_LEAST_SPREAD.values()), counts))
    diagonal = _SHRINKAGE * np.diag(covariance) + least
    covariance = (1 - _SHRINKAGE) * covariance + np.diag(diagonal)
    return {
        "means": means,
        "whitening": np.linalg.inv(np.linalg.cholesky(covariance)).T.copy(),
        "limit": np.array(_MARGIN * chi2.ppf(_KEPT_SHARE, len(covariance))),
    }
