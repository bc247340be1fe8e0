"""Features of a window's spectrum, of its wavelets, and of its channels taken together."""

import math

import numpy as np

from emg_processing.dsp.features import TINY
from emg_runtime.errors import require

_FLOOR = 1e-6  # Of a window's power. Keeps the logarithm of a silent channel finite.


def mnf(windows: np.ndarray, rate: float) -> np.ndarray:
    """Mean frequency, in Hz."""
    hertz, power = _spectrum(windows, rate)
    return (power * hertz).sum(axis=-1) / (power.sum(axis=-1) + TINY)


def mdf(windows: np.ndarray, rate: float) -> np.ndarray:
    """Median frequency, in Hz."""
    hertz, power = _spectrum(windows, rate)
    total = power.cumsum(axis=-1)
    return hertz[(total > total[..., -1:] / 2).argmax(axis=-1)]


def weng(windows: np.ndarray, rate: float) -> np.ndarray:
    """Wavelet energies: the log energy of each band of a Symlet-8 decomposition.

    Gives (..., bands), from the lowest band up. There are log₂(rate) − 1, rounded down.
    """
    wavelets = require("pywt", "The feature weng", "myoros[custom]")
    bands = []
    for _ in range(max(1, math.floor(math.log2(rate)) - 2)):
        windows, detail = wavelets.dwt(windows, "sym8", axis=-1)
        bands.append(detail)
    energies = [np.square(band).sum(axis=-1) for band in (windows, *bands[::-1])]
    return np.log(np.stack(energies, axis=-1) + TINY)


def cov(windows: np.ndarray, rate: float) -> np.ndarray:
    """Matrix logarithm of the channels' covariance, in the default method's three bands.

    Takes (..., channels, samples). For the signal, its difference and its running sum in turn,
    each channel has its entry with itself and with the next `channels // 2` round the ring.
    """
    lag, channels = max(1, round(rate / 1000)), windows.shape[-2]
    length = windows.shape[-1] - 3 * lag
    now, *earlier = (windows[..., it * lag :][..., :length].astype(float) for it in (3, 2, 1, 0))
    bands = np.array([now, now - earlier[0], now + sum(earlier)])
    values, vectors = np.linalg.eigh(bands @ bands.swapaxes(-1, -2) / length)
    logs = np.log(np.maximum(values, _FLOOR * values[..., -1:] + TINY))
    logarithms = (vectors * logs[..., None, :]) @ vectors.swapaxes(-1, -2)
    rows = np.arange(channels)[:, None]
    columns = (rows + np.arange(channels // 2 + 1)) % channels
    return np.concatenate(list(logarithms[..., rows, columns]), axis=-1)


def _spectrum(windows: np.ndarray, rate: float) -> tuple[np.ndarray, np.ndarray]:
    """Padded to a power of two, and without the bin at half the rate."""
    size = 1 << (windows.shape[-1] - 1).bit_length()
    spectrum = np.fft.rfft(windows.astype(float), size)[..., :-1]
    return np.fft.rfftfreq(size, 1 / rate)[:-1], spectrum.real**2 + spectrum.imag**2
