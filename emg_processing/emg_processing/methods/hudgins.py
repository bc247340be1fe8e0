"""Hudgins et al. 1993: four time-domain features of each channel, with the usual plain LDA."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from emg_processing.decoding.classifier import Verdicts
from emg_processing.dsp.features import row_by_row
from emg_processing.dsp.filters import HIGHPASS
from emg_processing.dsp.library import FEATURES, SETS
from emg_processing.dsp.windows import Windowing
from emg_processing.methods import Method
from emg_processing.profile import Arrays, Examples
from emg_runtime.samples import ENVELOPE
from emg_runtime.settings import setting

_FEATURES = [FEATURES[name] for name in SETS["hudgins"]]
_RMS_SECONDS = 0.2
_RIDGE = 1e-6  # Of a feature's variance. Only a constant feature needs it.


@dataclass(frozen=True)
class HudginsOptions:
    window: float = setting(0.25, "Seconds of signal in one decision.", (0.05, 2))
    hop: float = setting(0.025, "Seconds from one decision to the next.", (0.005, 1))


class Hudgins(Method):
    Options = HudginsOptions
    smoothing_seconds = 0.1
    drops_channels = True
    degrees = np.array([[feature.degree] for feature in _FEATURES])
    ndims: ClassVar = {"weights": 2, "bias": 1}

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        seconds = self.options.window, self.options.hop, min(_RMS_SECONDS, self.options.window)
        window, hop, rms_window = map(self.samples_in, seconds)
        if self.stream.kind == ENVELOPE:
            return Windowing(window, hop, rms_window)
        notches = self.usable_notches((mains or likely_mains,))
        return Windowing(window, hop, rms_window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """(windows, features, channels)."""
        windows = windows.astype(np.float32)
        return np.array([feature.of(windows) for feature in _FEATURES], np.float32).swapaxes(0, 1)

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        return statistics[:, 0] * np.sqrt(np.pi / 2)

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics.reshape(len(statistics), -1)

    def feature_labels(self, channels: Sequence[str]) -> list[str]:
        return [f"{name}_{channel}" for name in SETS["hudgins"] for channel in channels]

    def fit(self, examples: Examples) -> Arrays:
        """Not by scikit-learn: this runs in a live rig too, when an electrode fails."""
        return fit_lda(self.features(examples.statistics, {}).astype(float), examples.labels)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        scores = row_by_row(features, model["weights"]) + model["bias"]
        scores -= np.logaddexp.reduce(scores, 1, keepdims=True)
        return Verdicts(np.exp(scores), np.zeros(len(scores), bool))


def fit_lda(features: np.ndarray, labels: np.ndarray) -> Arrays:
    """`features @ weights + bias` are the log odds of classes that are equally likely."""
    means = np.array([features[labels == label].mean(axis=0) for label in np.unique(labels)])
    spread = features.std(axis=0)
    spread[spread == 0] = 1
    residuals = (features - means[labels]) / spread
    covariance = residuals.T @ residuals / len(residuals) + _RIDGE * np.eye(len(spread))
    weights = np.linalg.solve(covariance, (means / spread).T) / spread[:, None]
    return {"weights": weights, "bias": -0.5 * (means * weights.T).sum(axis=1)}
