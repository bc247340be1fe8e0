"""The parts of a profile that are arrays."""

from dataclasses import dataclass

import numpy as np

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Examples:
    """Labelled training windows, in time order."""

    statistics: np.ndarray  # Of Method.statistics.
    labels: np.ndarray  # Indices of classes.
    repetitions: np.ndarray  # Which repetition of its class each window lies in, from 0.
    seconds: np.ndarray  # From the start of that repetition to the end of the window.


@dataclass(frozen=True)
class Drives:
    """Neural drives, E = S_M U. Every array has the flexor first and the extensor second."""

    synergies: np.ndarray  # S_M, (channels, 2).
    unmixing: np.ndarray  # (2, channels): an inverse of S_M, scaled so that full effort is 1.
    rest: np.ndarray

    def __call__(self, rms: np.ndarray) -> tuple[float, float]:
        """The two drives for one window's RMS, from 0 at rest to 1."""
        flexor, extensor = (self.unmixing.dot(rms) - self.rest).tolist()
        return min(max(flexor, 0.0), 1.0), min(max(extensor, 0.0), 1.0)
