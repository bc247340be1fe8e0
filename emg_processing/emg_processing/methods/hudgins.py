"""Hudgins et al. 1993: four time-domain features of each channel, with the usual plain LDA."""

from functools import cache

import numpy as np

from emg_processing.methods import HIGHPASS, Arrays, Examples, Method, Verdicts, row_by_row
from emg_processing.windows import Windowing, join_windows
from emg_runtime.samples import ENVELOPE

_WINDOW_SECONDS, _HOP_SECONDS, _RMS_SECONDS = 0.25, 0.025, 0.2
_RIDGE = 1e-6  # Of a feature's variance. Only a constant feature needs it.
_ZERO = np.zeros((), np.float32)  # Quicker to compare with than a Python number.
_AXES = {"weights": 2, "bias": 1}


class Hudgins(Method):
    smoothing_seconds = 0.1
    drops_channels = True
    axes = _AXES

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        lengths = [self.samples_in(it) for it in (_WINDOW_SECONDS, _HOP_SECONDS, _RMS_SECONDS)]
        window, hop, rms_window = lengths
        if self.stream.kind == ENVELOPE:
            return Windowing(window, hop, rms_window)
        notches = self.usable_notches((mains or likely_mains,))
        return Windowing(window, hop, rms_window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """(windows, 4, channels): mean absolute value, waveform length, zero crossings and
        slope sign changes."""
        count, channels, length = windows.shape
        signal, hop = join_windows(windows)
        # All channels in one row, which numpy is quickest at. The sums skip the joins.
        terms, size = np.zeros((4, *signal.shape), np.float32), signal.size
        terms[0] = signal
        row = terms.ravel()
        np.subtract(row[1:size], row[: size - 1], row[size : 2 * size - 1])
        values_and_steps, signs = row[: 2 * size], row[2 * size : -1]
        np.multiply(values_and_steps[1:], values_and_steps[:-1], signs)
        signs[...] = signs < _ZERO
        np.abs(values_and_steps, values_and_steps)
        strides = 4 * hop, *terms.strides
        cut = np.ndarray((count, 4, channels, length), np.float32, terms, 0, strides)
        return (cut @ _summing(length))[..., 0]

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        return statistics[:, 0] * np.sqrt(np.pi / 2)

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics.reshape(len(statistics), -1)

    def fit(self, examples: Examples) -> Arrays:
        features, labels = self.features(examples.statistics, {}).astype(float), examples.labels
        means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
        spread = features.std(axis=0)
        spread[spread == 0] = 1
        residuals = (features - means[labels]) / spread
        covariance = residuals.T @ residuals / len(residuals) + _RIDGE * np.eye(len(spread))
        weights = np.linalg.solve(covariance, (means / spread).T) / spread[:, None]
        return {"weights": weights, "bias": -0.5 * (means * weights.T).sum(axis=1)}

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        if len(features) == 1:  # The same sums, in fewer and simpler calls.
            odds = features[0].astype(float).dot(model["weights"]) + model["bias"]
            return Verdicts(np.exp(odds - np.logaddexp.reduce(odds))[None], np.zeros(1, bool))
        scores = row_by_row(features, model["weights"]) + model["bias"]
        scores -= np.logaddexp.reduce(scores, 1, keepdims=True)
        return Verdicts(np.exp(scores), np.zeros(len(scores), bool))


@cache
def _summing(length: int) -> np.ndarray:
    weights = np.ones((4, length, 1), np.float32)
    weights[0] /= length
    weights[1:, -1:] = weights[3, -2:] = 0
    return weights
