"""Shrinkage LDA, with a confidence and a rejection that are set on held-out repetitions."""

import numpy as np

from emg_processing.methods import Arrays, Examples, Verdicts, row_by_row

_SHRINKAGE = 0.1
_ONSET_SECONDS = 1.5  # This long after a cue, the wearer may still be in the gesture before.
_EFFORT_SPREAD = 1.5  # In doublings of power: a change of effort is no reason to reject.
_FOLDS = 4
_KEPT_SHARE, _MARGIN = 0.95, 1.25
_TEMPERATURES = np.geomspace(1, 100, 21)


def fit(features: np.ndarray, examples: Examples, harder: np.ndarray) -> Arrays:
    """`harder` is how the features move when a gesture's power doubles."""
    labels = examples.labels
    first_pass = _scores(features, _solve(features, labels, harder)).argmax(axis=1)
    kept = (first_pass == labels) | (examples.seconds > _ONSET_SECONDS)
    for label in np.unique(labels):
        if kept[labels == label].mean() < 0.5:  # A hard class, not a late start.
            kept[labels == label] = True
    features, labels = features[kept], labels[kept]
    scores, distances = _held_out(features, labels, examples.repetitions[kept], harder)
    losses = [
        -np.log(_softmax(scores / temperature)[np.arange(len(labels)), labels] + 1e-6).mean()
        for temperature in _TEMPERATURES
    ]
    temperature = _TEMPERATURES[np.argmin(losses)]
    overall = np.quantile(distances, _KEPT_SHARE)
    own = [np.quantile(distances[labels == label], _KEPT_SHARE) for label in np.unique(labels)]
    model = _solve(features, labels, harder)
    model["weights"], model["bias"] = model["weights"] / temperature, model["bias"] / temperature
    return model | {"limits": _MARGIN * np.sqrt(overall * np.array(own))}


def classify(features: np.ndarray, model: Arrays) -> Verdicts:
    features = features.astype(float)
    scores = row_by_row(features, model["weights"]) + model["bias"]
    best = scores.argmax(axis=1)
    offsets = row_by_row(features - model["means"][best], model["whitening"])
    near = np.square(offsets).sum(axis=1) <= np.square(model["limits"][best])
    return Verdicts(_softmax(scores), ~near)


def _solve(features: np.ndarray, labels: np.ndarray, harder: np.ndarray) -> Arrays:
    means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
    residuals = features - means[labels]
    covariance = residuals.T @ residuals / len(residuals)
    variances = np.diag(covariance) + 1e-6
    covariance = (1 - _SHRINKAGE) * covariance + _SHRINKAGE * np.diag(variances)
    weights = np.linalg.solve(covariance, means.T)
    tolerant = covariance + _EFFORT_SPREAD**2 * np.outer(harder, harder)
    return {
        "means": means,
        "weights": weights,
        "bias": -0.5 * (means * weights.T).sum(axis=1),
        "whitening": np.linalg.inv(np.linalg.cholesky(tolerant)).T.copy(),
    }


def _held_out(
    features: np.ndarray, labels: np.ndarray, repetitions: np.ndarray, harder: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each window's scores, and its distance from its class, by a model that never saw it."""
    folds = repetitions % _FOLDS
    for label in np.unique(labels):
        own = labels == label
        if len(np.unique(folds[own])) < 2:  # One hold: its halves must do.
            folds[own] = np.arange(own.sum()) >= own.sum() // 2
    scores, distances = np.empty((len(labels), labels.max() + 1)), np.empty(len(labels))
    for fold in np.unique(folds):
        out = folds == fold
        model = _solve(features[~out], labels[~out], harder)
        scores[out] = _scores(features[out], model)
        offsets = (features[out] - model["means"][labels[out]]) @ model["whitening"]
        distances[out] = np.linalg.norm(offsets, axis=1)
    return scores, distances


def _scores(features: np.ndarray, model: Arrays) -> np.ndarray:
    return features @ model["weights"] + model["bias"]


def _softmax(scores: np.ndarray) -> np.ndarray:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return odds / odds.sum(axis=1, keepdims=True)
