"""Kernel ridge regression on a few hundred centres (Nyström). Far from all, it gives zero."""

import numpy as np
from scipy import linalg

_JITTER = 1e-4
_BATCH = 2048


def distances(rows: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """Squared, as (rows, centres)."""
    squares = np.square(rows).sum(axis=1)[:, None] + np.square(centres).sum(axis=1)
    return np.maximum(squares - 2 * rows @ centres.T, 0)


def fit(
    rows: np.ndarray, outputs: np.ndarray, centres: np.ndarray, gamma: float, ridge: float
) -> np.ndarray:
    """The weights of each centre, as (centres, outputs)."""
    gram = ridge * np.exp(-gamma * distances(centres, centres)) + _JITTER * np.eye(len(centres))
    moments = np.zeros((len(centres), outputs.shape[1]))
    for start in range(0, len(rows), _BATCH):
        likeness = np.exp(-gamma * distances(rows[start : start + _BATCH], centres))
        gram += likeness.T @ likeness
        moments += likeness.T @ outputs[start : start + _BATCH]
    return linalg.cho_solve(linalg.cho_factor(gram), moments)


class Regressor:
    """One row at a time, so that no result depends on its batch."""

    def __init__(self, centres: np.ndarray, weights: np.ndarray, gamma: float) -> None:
        self._centres, self._weights, self._gamma = centres, weights, gamma
        self._squares = np.square(centres).sum(axis=1)

    def __call__(self, row: np.ndarray) -> tuple[np.ndarray, float]:
        """The outputs, and the squared distance to the nearest centre."""
        squares = self._squares - self._centres @ (2 * row) + row @ row
        return np.exp(-self._gamma * squares) @ self._weights, float(squares.min())
