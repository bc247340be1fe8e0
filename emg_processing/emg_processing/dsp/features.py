"""Named features of one channel's window. Each takes (..., samples), and gives (...)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


def mav(windows: np.ndarray) -> np.ndarray:
    """Mean absolute value.

    >>> float(mav(np.array([1.0, -3.0])))
    2.0
    """
    return np.abs(windows).sum(axis=-1) / windows.shape[-1]


def wl(windows: np.ndarray) -> np.ndarray:
    """Waveform length: the sum of the steps' sizes."""
    return np.abs(_steps(windows)).sum(axis=-1)


def zc(windows: np.ndarray) -> np.ndarray:
    """Zero crossings."""
    return (windows[..., 1:] * windows[..., :-1] < 0).sum(axis=-1, dtype=np.int32)


def ssc(windows: np.ndarray) -> np.ndarray:
    """Slope sign changes."""
    return zc(_steps(windows))


def rms(windows: np.ndarray, length: int = 0) -> np.ndarray:
    """Root mean square of the newest `length` samples, or of all, as float32."""
    newest = windows[..., -length:]
    squares = newest[..., None, :] @ newest[..., None]
    return np.sqrt((squares[..., 0, 0] / newest.shape[-1]).astype(np.float32))


class Feature(NamedTuple):
    of: Callable[[np.ndarray], np.ndarray]
    degree: int  # Twice the signal gives the feature times 2 to this power.


FEATURES = {
    "mav": Feature(mav, 1),
    "wl": Feature(wl, 1),
    "zc": Feature(zc, 0),
    "ssc": Feature(ssc, 0),
    "rms": Feature(rms, 1),
}


def row_by_row(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """rows @ matrix, rounded the same however many rows there are."""
    return (rows[:, None, :] @ matrix)[:, 0]


def _steps(windows: np.ndarray) -> np.ndarray:
    return windows[..., 1:] - windows[..., :-1]
