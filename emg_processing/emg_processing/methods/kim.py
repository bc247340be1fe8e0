"""Kim et al. 2020: noise subtraction, reference sources, motion intensities and a perceptron."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_driver.recording import Recording
from emg_processing.holds import Hold, examples_of, read_holds, thin, with_drives
from emg_processing.methods import HIGHPASS, Arrays, Method, Verdicts, row_by_row
from emg_processing.methods.muscle_sources import pickup, reference_sources
from emg_processing.profile import Profile
from emg_processing.takes import is_rest
from emg_processing.windows import Windowing
from emg_runtime.errors import UserError
from emg_runtime.samples import RAW

ULNAR = ("ulnar", "ulnar_deviation")
_WINDOW_SECONDS, _HOP_SECONDS = 0.2, 0.025
_MYO_RATE = 250.0  # Up to here the signal is taken as filtered by its device, as the paper's was.
_HIDDEN = 10
_EFFORTS = 0.1, 3.0
_FEWEST_CHANNELS = 4
_AXES = {"noise": 2, "unmixing": 2, "largest": 1, "patterns": 2, "ulnar": 2, "angle": 0, "roll": 1}
_AXES |= {f"{layer}_weights": 2 for layer in ("hidden", "intensity", "perceptron")}
_AXES |= {f"{layer}_bias": 1 for layer in ("hidden", "intensity", "perceptron")}


class Kim(Method):
    published = True
    axes = _AXES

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
        return _intensities(denoised_rms(statistics, model["noise"]), model).astype(np.float32)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        scores = _layer(features.astype(float), model, "perceptron")
        scores -= np.logaddexp.reduce(scores, 1, keepdims=True)
        return Verdicts(np.exp(scores), np.zeros(len(scores), bool))

    def train(self, recordings: Sequence[Recording], blank: Profile) -> Profile:
        holds = [hold for recording in recordings for hold in read_holds(recording, blank)]
        return learn(holds, blank, roll_of(recordings[0]))


def learn(holds: Sequence[Hold], blank: Profile, roll: np.ndarray) -> Profile:
    """Rest and ulnar deviation serve even if they are no classes of the profile."""
    examples = thin(examples_of(holds, blank.classes))
    noise = largest_rest(holds)
    noise = np.zeros(examples.statistics.shape[1:]) if noise is None else noise
    levels, labels = denoised_rms(examples.statistics, noise), examples.labels
    model = {"noise": noise, "unmixing": unmixing(blank.stream.channels, 0.0)}
    model["largest"] = _activations(levels, model).max(axis=0) + 1e-30
    # Holds made weaker and stronger stand in for the paper's repeated contractions.
    efforts = np.random.default_rng(0).uniform(*_EFFORTS, (len(levels), 1))
    varied, motions = np.concatenate([levels, efforts * levels]), np.tile(labels, 2)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A slow last digit does not matter.
        model |= _fit_intensities(varied, motions, model)
        model |= _fit_perceptron(_intensities(varied, model), motions)
    ulnar = mean_pattern(holds, ULNAR, noise)
    model |= {
        "patterns": np.array([levels[labels == it].mean(axis=0) for it in np.unique(labels)]),
        "ulnar": np.empty((0, len(noise))) if ulnar is None else ulnar[None],
        "angle": np.array(0.0),
        "roll": roll,
    }
    return with_drives(replace(blank, model=model), holds, None)


def denoised_rms(spectra: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Equation 1, then RMS. The phase that it keeps does not change the RMS (Parseval)."""
    return np.sqrt(np.square(np.maximum(spectra - noise, 0)).sum(axis=-1))


def largest_rest(holds: Sequence[Hold]) -> np.ndarray | None:
    """Equation 2, on the quietest rest: one twitch in a long recording would erase the signal."""
    rests = [hold.statistics for hold in holds if is_rest(hold.cue.name)]
    longest = max(map(len, rests), default=0)
    peaks = [spectra.max(axis=0) for spectra in rests if len(spectra) >= min(longest, 20)]
    return min(peaks, key=np.linalg.norm).astype(float) if peaks else None


def mean_pattern(
    holds: Sequence[Hold], names: Sequence[str], noise: np.ndarray
) -> np.ndarray | None:
    """The mean RMS of a gesture over the last 2 s of its holds. None if it was not made."""
    own = [it for it in holds if it.cue.name.casefold() in names and not it.cue.purpose]
    spectra = [hold.statistics[hold.seconds > hold.seconds[-1] - 2] for hold in own]
    return denoised_rms(np.concatenate(spectra), noise).mean(axis=0) if own else None


def unmixing(channels: int, degrees: float) -> np.ndarray:
    return np.linalg.pinv(pickup(reference_sources(), channels, degrees)).T.copy()


def roll_of(recording: Recording) -> np.ndarray:
    """The band's angle about the arm, its IMU's x axis, in degrees. Empty if it is not known."""
    x, y, z = recording.gravity or (1.0, 0.0, 0.0)
    level = math.hypot(y, z) > abs(x)  # Gravity along a raised arm says nothing about it.
    return np.array([math.degrees(math.atan2(y, z))] if level else [])


def _activations(levels: np.ndarray, model: Arrays) -> np.ndarray:
    return np.maximum(row_by_row(levels, model["unmixing"]), 0)


def _intensities(levels: np.ndarray, model: Arrays) -> np.ndarray:
    hidden = np.tanh(_layer(_activations(levels, model) / model["largest"], model, "hidden"))
    return _layer(hidden, model, "intensity")


def _layer(inputs: np.ndarray, model: Arrays, name: str) -> np.ndarray:
    return row_by_row(inputs, model[f"{name}_weights"]) + model[f"{name}_bias"]


def _fit_intensities(levels: np.ndarray, labels: np.ndarray, model: Arrays) -> Arrays:
    """Equation 5: a motion's intensity is the sum of the RMS during it, and 0 during others."""
    from sklearn.neural_network import MLPRegressor

    totals = levels.sum(axis=1, keepdims=True)
    targets = np.eye(labels.max() + 1)[labels] * totals / (totals.mean() or 1.0)
    network = MLPRegressor(
        hidden_layer_sizes=(_HIDDEN,), activation="tanh", solver="lbfgs", random_state=0
    )
    network.fit(_activations(levels, model) / model["largest"], targets)
    return {
        "hidden_weights": network.coefs_[0],
        "hidden_bias": network.intercepts_[0],
        "intensity_weights": network.coefs_[1],
        "intensity_bias": network.intercepts_[1],
    }


def _fit_perceptron(intensities: np.ndarray, labels: np.ndarray) -> Arrays:
    from sklearn.linear_model import LogisticRegression

    layer = LogisticRegression(C=10, max_iter=200).fit(intensities, labels)
    weights, bias = layer.coef_, layer.intercept_
    if len(weights) == 1:  # Two classes share one output.
        weights, bias = np.vstack([-weights, weights]) / 2, np.concatenate([-bias, bias]) / 2
    return {"perceptron_weights": weights.T.copy(), "perceptron_bias": bias}
