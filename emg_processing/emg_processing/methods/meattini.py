"""Meattini et al. 2018: RMS over 200 ms without overlap, and a one-against-one SVM."""

import numpy as np

from emg_processing.decoding.classifier import Verdicts
from emg_processing.dsp.features import rms
from emg_processing.dsp.filters import HIGHPASS
from emg_processing.dsp.windows import Windowing
from emg_processing.learning import svm
from emg_processing.methods import Method
from emg_processing.profile import Arrays, Examples
from emg_runtime.samples import ENVELOPE


class Meattini(Method):
    published = position_law = drops_channels = True
    refits = False  # That would take scikit-learn.
    ndims = svm.NDIMS

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        window = self.samples_in(0.2)
        if self.stream.kind == ENVELOPE:
            return Windowing(window, window, window)
        notches = self.usable_notches((mains or likely_mains,))
        return Windowing(window, window, window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        return rms(windows)

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        return statistics

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return statistics

    def fit(self, examples: Examples) -> Arrays:
        return svm.fit(examples.statistics.astype(float), examples.labels)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        return svm.classify(features, model)
