"""What kim learns: the noise, the muscle sources, the motion intensities and a perceptron."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from emg_processing.dsp.features import row_by_row
from emg_processing.learning.examples import (
    Repetition,
    examples_of,
    thin,
    with_drives,
)
from emg_processing.methods.kim.muscle_sources import pickup, reference_sources
from emg_processing.profile import Arrays, Profile
from emg_runtime.recording import Recording, is_rest

ULNAR = ("ulnar", "ulnar_deviation")
_HIDDEN = 10
_EFFORTS = 0.1, 3.0


def learn(holds: Sequence[Repetition], untrained: Profile, roll: np.ndarray) -> Profile:
    """Rest and ulnar deviation serve even if they are no classes of the profile."""
    examples = thin(examples_of(holds, untrained.classes))
    noise = largest_rest(holds)
    noise = np.zeros(examples.statistics.shape[1:]) if noise is None else noise
    levels, labels = denoised_rms(examples.statistics, noise), examples.labels
    model = {"noise": noise, "unmixing": unmixing(untrained.stream.channels, 0.0)}
    model["largest"] = _activations(levels, model).max(axis=0) + 1e-30
    # Holds made weaker and stronger stand in for the paper's repeated contractions.
    efforts = np.random.default_rng(0).uniform(*_EFFORTS, (len(levels), 1))
    varied, motions = np.concatenate([levels, efforts * levels]), np.tile(labels, 2)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A slow last digit does not matter.
        model |= _fit_intensities(varied, motions, model)
        model |= _fit_perceptron(intensities_of(varied, model), motions)
    ulnar = mean_pattern(holds, ULNAR, noise)
    model |= {
        "patterns": np.array([levels[labels == it].mean(axis=0) for it in np.unique(labels)]),
        "ulnar": np.empty((0, len(noise))) if ulnar is None else ulnar[None],
        "angle": np.array(0.0),
        "roll": roll,
    }
    return with_drives(replace(untrained, model=model), holds, None)


def denoised_rms(spectra: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Equation 1, then RMS. The phase that it keeps does not change the RMS (Parseval)."""
    return np.sqrt(np.square(np.maximum(spectra - noise, 0)).sum(axis=-1))


def largest_rest(holds: Sequence[Repetition]) -> np.ndarray | None:
    """Equation 2, on the quietest rest: one twitch in a long recording would erase the signal."""
    rests = [hold.statistics for hold in holds if is_rest(hold.cue.name)]
    longest = max(map(len, rests), default=0)
    peaks = [spectra.max(axis=0) for spectra in rests if len(spectra) >= min(longest, 20)]
    return min(peaks, key=np.linalg.norm).astype(float) if peaks else None


def mean_pattern(
    holds: Sequence[Repetition], names: Sequence[str], noise: np.ndarray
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


def intensities_of(levels: np.ndarray, model: Arrays) -> np.ndarray:
    hidden = np.tanh(layer(_activations(levels, model) / model["largest"], model, "hidden"))
    return layer(hidden, model, "intensity")


def layer(inputs: np.ndarray, model: Arrays, name: str) -> np.ndarray:
    return row_by_row(inputs, model[f"{name}_weights"]) + model[f"{name}_bias"]


def _fit_intensities(levels: np.ndarray, labels: np.ndarray, model: Arrays) -> Arrays:
    """Equation 5: a motion's intensity is the sum of the RMS during it, and 0 during others."""
    from sklearn.neural_network import MLPRegressor

    totals = levels.sum(axis=1, keepdims=True)
    targets = np.eye(labels.max() + 1)[labels] * totals / (totals.mean() or 1.0)
    # Adam, since L-BFGS turns a rounding error into another network on another processor.
    network = MLPRegressor(
        hidden_layer_sizes=(_HIDDEN,), activation="tanh", learning_rate_init=0.01, random_state=0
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
