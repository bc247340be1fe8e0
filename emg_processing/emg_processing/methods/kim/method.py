"""Kim et al. 2020: noise subtraction, reference sources, motion intensities and a perceptron."""

import math
from collections.abc import Sequence

import numpy as np

from emg_processing.adaptation.bank import Bank
from emg_processing.adaptation.result import Adaptation
from emg_processing.decoding.classifier import Verdicts, WindowClassifier
from emg_processing.decoding.contract import Progress
from emg_processing.dsp.filters import HIGHPASS
from emg_processing.dsp.windows import Windowing
from emg_processing.learning.examples import (
    read_all,
    with_drives,
)
from emg_processing.methods.kim import transfer
from emg_processing.methods.kim.model import denoised_rms, intensities_of, layer, learn, roll_of
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import RAW

_WINDOW_SECONDS, _HOP_SECONDS = 0.2, 0.025
_MYO_RATE = 250.0  # Up to here the signal is taken as filtered by its device, as the paper's was.
_FEWEST_CHANNELS = 4
_NDIMS = {"noise": 2, "unmixing": 2, "largest": 1, "patterns": 2, "ulnar": 2, "angle": 0, "roll": 1}
_NDIMS |= {f"{layer}_weights": 2 for layer in ("hidden", "intensity", "perceptron")}
_NDIMS |= {f"{layer}_bias": 1 for layer in ("hidden", "intensity", "perceptron")}


class Kim(WindowClassifier):
    published = True
    ndims = _NDIMS

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        if self.stream.kind != RAW or self.stream.channels < _FEWEST_CHANNELS:
            raise UserError(
                f"The method kim needs raw EMG from a ring of {_FEWEST_CHANNELS} electrodes or "
                f"more, but the signal has {self.stream}. Use the default method."
            )
        window, hop = self.samples_in(_WINDOW_SECONDS), self.samples_in(_HOP_SECONDS)
        if self.stream.rate <= _MYO_RATE:
            return Windowing(window, hop, window)
        notches = self.usable_notches((mains or likely_mains,))
        return Windowing(window, hop, window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """Amplitude spectra, scaled so that their squares add up to the window's mean square."""
        length = windows.shape[-1]
        weights = np.full(length // 2 + 1, math.sqrt(2) / length)
        weights[[0] if length % 2 else [0, -1]] = 1 / length
        return np.abs(np.fft.rfft(windows)) * weights

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        return intensities_of(denoised_rms(statistics, model["noise"]), model).astype(np.float32)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        scores = layer(features.astype(float), model, "perceptron")
        scores -= np.logaddexp.reduce(scores, 1, keepdims=True)
        return Verdicts(np.exp(scores), np.zeros(len(scores), bool))

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        holds = read_all(recordings, untrained, progress)
        return with_drives(learn(holds, untrained, roll_of(recordings[0])), holds, drives)

    def transfer(self, recording: Recording, donor: Profile, names: Sequence[str]) -> Adaptation:
        return transfer.from_profile(recording, donor, names)

    def transfer_from_bank(
        self, recording: Recording, bank: Bank, names: Sequence[str]
    ) -> Adaptation:
        return transfer.from_bank(recording, bank, names)

    def placing_gesture(self, profile: Profile) -> str:
        return transfer.placing_gesture(profile)
