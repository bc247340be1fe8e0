"""Shrinkage LDA whose confidence also falls for a window that looks like nothing taught.

A gesture's first moments differ from its steady hold, so each class has a mean for each phase.
"""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np
from scipy.linalg.lapack import dtrtri

from emg_processing.decoding.classifier import Verdicts
from emg_processing.profile import Arrays, Examples

PHASES = ((0.25, np.inf), (0.05, 0.15), (0.15, 0.4))  # Seconds from the onset; steady first.
_FEWEST_ONSETS = 3  # Windows in the earliest phase, for a class to have phases at all.
_SHRINKAGE = 0.1
_ROUNDING = 0.3  # Distance also counts along directions in which training varied much.
_ONSET_SECONDS = 1.5  # This long after a cue, the wearer may still be in the gesture before.
_EFFORT_SPREAD = 1.5  # In doublings of power: a change of effort is no reason to reject.
_FOLDS = 4
_KEPT_SHARE, _MARGIN = 0.95, 1.35
# Factors on the limits of steady windows and of onsets, which vary more. Adapted means are
# guesses: a steady window may lie further from them, but an onset is not trusted as far.
_CALIBRATED_LENIENCE, _ADAPTED_LENIENCE = (1.0, 1.8), (1.3, 1.3)
# Features overlap, so the raw odds overstate the evidence: this many count as one.
_OVERLAP = 32
_CALIBRATED_TEMPERATURE = 4.0  # At most. More would leave similar gestures in doubt for good.
_STEEPNESS = 3
_UNKNOWN = 1e9  # The variance of a feature that is left out.
REJECT_BELOW = 0.5


class Classes(NamedTuple):
    """What the classifier is built from, and what an adaptation changes."""

    means: np.ndarray  # (phases, classes, features).
    within: np.ndarray  # The covariance about the steady means.
    harder: np.ndarray  # How the features move when a gesture's power doubles.
    limits: np.ndarray  # For each class, the squared distance that halves the confidence.


@runtime_checkable
class HasGaussianClasses(Protocol):
    """A method whose model is this module's, so that its class means can be moved."""

    def scale_for(self, power: float) -> Arrays:
        """What its features need of a model, for a signal of this typical power."""

    def feature_order(self, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The features of `windows[:, order]` are `features[:, places] * signs`. Return both."""

    def feature_groups(self) -> np.ndarray:
        """For each feature, the group of channels that it comes from."""


def fit(features: np.ndarray, examples: Examples, harder: np.ndarray) -> Arrays:
    """`harder` is how the features move when a gesture's power doubles."""
    means = phase_means(features, examples)
    steady = steady_rows(examples)
    features, labels = features[steady], examples.labels[steady]
    weights, bias = _linear(*_moments(features, labels))
    kept = (features @ weights + bias).argmax(axis=1) == labels
    kept |= examples.seconds[steady] > _ONSET_SECONDS
    for label in np.unique(labels):
        if kept[labels == label].mean() < 0.5:  # A hard class, not a late start.
            kept[labels == label] = True
    features, labels = features[kept], labels[kept]
    centres, within = _moments(features, labels)
    means = np.where(means == means[0], centres, means)
    limits = _limits(features, labels, examples.repetitions[steady][kept], harder)
    return build(Classes(means, within, harder, limits))


def build(classes: Classes, uncertainty: np.ndarray | float = 0.0) -> Arrays:
    """`uncertainty` is the covariance of the errors in the means."""
    means = classes.means[:1] if (classes.means == classes.means[0]).all() else classes.means
    means, covariance = means.reshape(-1, means.shape[-1]), classes.within + uncertainty
    weights, bias = _linear(means, covariance)
    # The uncertainty has widened the classes already, which counts towards the temperature.
    temperature = len(covariance) / _OVERLAP * np.trace(classes.within) / np.trace(covariance)
    adapted = bool(np.ndim(uncertainty))
    temperature = max(1.0, temperature if adapted else min(temperature, _CALIBRATED_TEMPERATURE))
    return {
        "means": means,
        "weights": weights / temperature,
        "bias": bias / temperature,
        # In single precision it stays in the processor's cache.
        "whitening": whitening(covariance, classes.harder).astype(np.float32),
        "limits": classes.limits,
        "lenience": np.array(_ADAPTED_LENIENCE if adapted else _CALIBRATED_LENIENCE),
        "within": classes.within.astype(np.float32),
        "doubt": np.asarray(uncertainty, np.float32),  # Its name in stored profiles.
        "harder": classes.harder,
    }


def marginal(model: Arrays, kept: np.ndarray) -> Arrays:
    """A model that takes the same features, but looks only at those that are `kept`."""
    classes, both = classes_of(model), np.ix_(kept, kept)
    limits = classes.limits * kept.mean()
    part = Classes(classes.means[..., kept], classes.within[both], classes.harder[kept], limits)
    small = build(part, model["doubt"][both].astype(float) if model["doubt"].ndim else 0.0)
    result = {key: model[key] for key in ("means", "lenience")}
    for key in ("weights", "whitening"):
        result[key] = np.zeros((len(kept), small[key].shape[1]), small[key].dtype)
        result[key][kept] = small[key]
    within = np.diag(np.where(kept, 0.0, _UNKNOWN)).astype(np.float32)
    within[both] = small["within"]
    rest = {"within": within, "harder": classes.harder * kept, "doubt": small["doubt"]}
    return result | rest | {"bias": small["bias"], "limits": limits}


def classes_of(model: Arrays) -> Classes:
    means = model["means"].reshape(-1, len(model["limits"]), len(model["harder"]))
    means = np.broadcast_to(means, (len(PHASES), *means.shape[1:]))
    return Classes(means, model["within"].astype(float), model["harder"], model["limits"])


def classify(features: np.ndarray, model: Arrays) -> Verdicts:
    """The scores add up to less than 1. What is missing is the share of `nothing taught`."""
    limits = model["limits"]
    # One row at a time is quickest for a live window, and rounds the same in any batch.
    scores = np.empty((len(features), len(limits)))
    rejected = np.empty(len(features), bool)
    for index, row in enumerate(features.astype(float)):
        odds = row.dot(model["weights"]) + model["bias"]
        best = odds.argmax()
        offset = (row - model["means"][best]).astype(np.float32).dot(model["whitening"])
        phase, label = divmod(int(best), len(limits))
        limit = limits.item(label) * model["lenience"].item(min(phase, 1))
        strangeness = min(float(offset.dot(offset)) / limit, 1e6) ** _STEEPNESS
        odds -= odds.item(best)
        odds = np.exp(odds if len(odds) == len(limits) else odds.reshape(-1, len(limits)).max(0))
        confidence = 1 / (sum(odds.tolist()) * (1 + strangeness))
        scores[index], rejected[index] = odds * confidence, not confidence >= REJECT_BELOW
    return Verdicts(scores, rejected)


def steady_rows(examples: Examples) -> np.ndarray:
    steady = examples.seconds >= PHASES[0][0]
    has_some = np.bincount(examples.labels, steady) >= 2
    return steady | ~has_some[examples.labels]


def phase_means(features: np.ndarray, examples: Examples) -> np.ndarray:
    """(phases, classes, features). Without recorded onsets, every phase has the steady mean."""
    labels, seconds, steady = examples.labels, examples.seconds, steady_rows(examples)
    means = np.empty((len(PHASES), labels.max() + 1, features.shape[1]))
    for label in range(means.shape[1]):
        own = labels == label
        means[:, label] = features[own & steady].mean(axis=0)
        early = [own & (start <= seconds) & (seconds < stop) for start, stop in PHASES[1:]]
        if min(rows.sum() for rows in early) >= _FEWEST_ONSETS:
            means[1:, label] = [features[rows].mean(axis=0) for rows in early]
    return means


def shrunk(covariance: np.ndarray, share: float = _SHRINKAGE) -> np.ndarray:
    return (1 - share) * covariance + share * np.diag(np.diag(covariance) + 1e-6)


def whitening(covariance: np.ndarray, harder: np.ndarray) -> np.ndarray:
    return dtrtri(np.linalg.cholesky(_tolerant(covariance, harder)), lower=1)[0].T.copy()


def _tolerant(covariance: np.ndarray, harder: np.ndarray) -> np.ndarray:
    ball = np.eye(len(covariance)) * np.diag(covariance).mean()
    effort = _EFFORT_SPREAD**2 * np.outer(harder, harder)
    return (1 - _ROUNDING) * covariance + _ROUNDING * ball + effort


def _moments(features: np.ndarray, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
    residuals = features - means[labels]
    return means, shrunk(residuals.T @ residuals / len(residuals))


def _linear(means: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    weights = np.linalg.solve(covariance, means.T)
    return weights, -0.5 * (means * weights.T).sum(axis=1)


def _limits(
    features: np.ndarray, labels: np.ndarray, repetitions: np.ndarray, harder: np.ndarray
) -> np.ndarray:
    """From each window's distance to its class, by a model that never saw its repetition."""
    folds = repetitions % _FOLDS
    for label in np.unique(labels):
        own = labels == label
        if len(np.unique(folds[own])) < 2:  # One hold: its halves must do.
            folds[own] = np.arange(own.sum()) >= own.sum() // 2
    distances = np.empty(len(labels))
    for fold in np.unique(folds):
        out = folds == fold
        means, within = _moments(features[~out], labels[~out])
        offsets = (features[out] - means[labels[out]]) @ whitening(within, harder)
        distances[out] = np.square(offsets).sum(axis=1)
    usual = np.array([np.median(distances[labels == label]) for label in np.unique(labels)]) + 1e-9
    # Few features make a long tail, and a class that was very still may not stay so.
    usual = np.maximum(usual, distances.mean() / 4)
    return _MARGIN * usual * max(np.quantile(distances / usual[labels], _KEPT_SHARE), 1.0)
