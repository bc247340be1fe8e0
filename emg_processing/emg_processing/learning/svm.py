"""A one-against-one RBF support vector machine: trained by libSVM, run in numpy."""

from itertools import combinations

import numpy as np
from scipy.special import expit

from emg_processing.decoding.classifier import Verdicts
from emg_processing.dsp.features import row_by_row
from emg_processing.profile import Arrays

NDIMS = {"centre": 1, "spread": 1, "vectors": 2, "weights": 2, "bias": 1, "pairs": 2}


def fit(features: np.ndarray, labels: np.ndarray) -> Arrays:
    """libSVM's defaults (C = 1, gamma = 1 / features) on standardised features."""
    from sklearn.svm import SVC

    centre, spread = features.mean(axis=0), features.std(axis=0)
    spread[spread == 0] = 1
    machine = SVC(gamma="auto").fit((features - centre) / spread, labels)
    classes = len(machine.classes_)
    pairs = list(combinations(range(classes), 2))
    owners = np.repeat(np.arange(classes), machine.n_support_)
    weights = np.zeros((len(owners), len(pairs)))
    for column, (one, other) in enumerate(pairs):
        weights[owners == one, column] = machine.dual_coef_[other - 1, owners == one]
        weights[owners == other, column] = machine.dual_coef_[one, owners == other]
    sign = -1 if classes == 2 else 1  # scikit-learn flips the two-class case.
    return {
        "centre": centre,
        "spread": spread,
        "vectors": machine.support_vectors_,
        "weights": sign * weights,
        "bias": sign * machine.intercept_,
        "pairs": np.array(pairs),
    }


def classify(features: np.ndarray, model: Arrays) -> Verdicts:
    """The class with most votes wins. Its confidence is that of its closest contest."""
    points = (features.astype(float) - model["centre"]) / model["spread"]
    distances = np.square(points[:, None] - model["vectors"]).sum(axis=-1)
    margins = row_by_row(np.exp(-distances / points.shape[1]), model["weights"]) + model["bias"]
    one, other = model["pairs"].T
    classes = round((1 + (1 + 8 * len(other)) ** 0.5) / 2)  # Each two have one contest.
    contests = np.full((len(points), classes, classes), np.inf)
    contests[:, one, other], contests[:, other, one] = margins, -margins
    rows, best = np.arange(len(points)), (contests > 0).sum(axis=2).argmax(axis=1)
    confidence = np.maximum(expit(2 * contests[rows, best].min(axis=1)), 1.001 / classes)
    scores = np.repeat((1 - confidence)[:, None] / (classes - 1), classes, axis=1)
    scores[rows, best] = confidence
    return Verdicts(scores, np.zeros(len(points), bool))
