"""Time-domain features. Each takes (..., samples), and gives (...) or (..., values)."""

import numpy as np

TINY = 1e-30  # Keeps a silent channel's features finite.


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


def iav(windows: np.ndarray) -> np.ndarray:
    """Integral of the absolute value."""
    return np.abs(windows).sum(axis=-1)


def var(windows: np.ndarray) -> np.ndarray:
    """Variance."""
    return windows.var(axis=-1)


def dasdv(windows: np.ndarray) -> np.ndarray:
    """Difference absolute standard deviation value: the RMS of the steps."""
    return np.sqrt(_energy(_steps(windows)) / (windows.shape[-1] - 1))


def wamp(windows: np.ndarray, threshold: float = 0.0) -> np.ndarray:
    """Willison amplitude: the steps over `threshold`, or, if that is 0, over the window's MAV."""
    return (np.abs(_steps(windows)) > (threshold or mav(windows)[..., None])).sum(axis=-1)


def ls(windows: np.ndarray) -> np.ndarray:
    """L-scale: half the mean distance between two samples."""
    count = windows.shape[-1]
    weights = np.linspace(-1, 1, count, dtype=np.result_type(windows, np.float32)) / count
    return (np.sort(windows, axis=-1) * weights).sum(axis=-1)


def mfl(windows: np.ndarray) -> np.ndarray:
    """Maximum fractal length: the decimal logarithm of the waveform length."""
    return np.log10(wl(windows) + TINY)


def msr(windows: np.ndarray) -> np.ndarray:
    """Mean square root: the size of the mean of the samples' complex roots."""
    roots = np.sqrt(np.abs(windows))
    positive = (roots * (windows > 0)).sum(axis=-1)
    return np.hypot(positive, roots.sum(axis=-1) - positive) / windows.shape[-1]


def logrms(windows: np.ndarray) -> np.ndarray:
    """Natural logarithm of the RMS."""
    return np.log(activity(windows) + TINY) / 2


def activity(windows: np.ndarray) -> np.ndarray:
    """Hjorth's activity: the mean square."""
    return _energy(windows) / windows.shape[-1]


def mobility(windows: np.ndarray) -> np.ndarray:
    """Hjorth's mobility: the root of the steps' energy over the signal's."""
    return np.sqrt(_energy(_steps(windows)) / (_energy(windows) + TINY))


def complexity(windows: np.ndarray) -> np.ndarray:
    """Hjorth's complexity: the steps' mobility over the signal's."""
    return mobility(_steps(windows)) / (mobility(windows) + TINY)


def ar(windows: np.ndarray, order: int = 4) -> np.ndarray:
    """Autoregressive coefficients by Burg's method.

    Gives (..., order): the a of x[n] + a₁ x[n−1] + … = noise.
    """
    forward, backward = windows[..., 1:], windows[..., :-1]
    found = np.zeros((*windows.shape[:-1], order + 1), np.result_type(windows, np.float32))
    found[..., 0] = 1
    for step in range(1, order + 1):
        energy = _energy(forward) + _energy(backward) + TINY
        reflection = (-2 * _dot(forward, backward) / energy)[..., None]
        found[..., : step + 1] += reflection * found[..., step::-1]
        forward, backward = (
            forward[..., 1:] + reflection * backward[..., 1:],
            backward[..., :-1] + reflection * forward[..., :-1],
        )
    return found[..., 1:]


def tdpsd(windows: np.ndarray) -> np.ndarray:
    """Time-domain power spectral descriptors.

    Gives (..., 6): three moments, sparseness, irregularity and the waveform length ratio, each as
    its likeness to the same of the signal's log power.
    """
    own, logged = _descriptors(windows), _descriptors(np.log(np.square(windows) + 2.0**-52))
    return -2 * own * logged / (np.square(own) + np.square(logged) + TINY)


def row_by_row(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """rows @ matrix, rounded the same however many rows there are."""
    return (rows[:, None, :] @ matrix)[:, 0]


def _steps(windows: np.ndarray) -> np.ndarray:
    return windows[..., 1:] - windows[..., :-1]


def _dot(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return (one[..., None, :] @ other[..., None])[..., 0, 0]


def _energy(windows: np.ndarray) -> np.ndarray:
    return _dot(windows, windows)


def _descriptors(windows: np.ndarray) -> np.ndarray:
    first, count = _steps(windows), windows.shape[-1] - 1
    second = _steps(first)
    roots = np.sqrt([_energy(windows) / count, _energy(first), _energy(second)], dtype=float)
    m0, m2, m4 = (roots / np.sqrt(count) + TINY) ** 0.1 / 0.1
    sparseness = np.sqrt(np.abs((m0 - m2) * (m0 - m4))) / m0
    ratio = np.sqrt(iav(first) / (iav(second) + TINY))
    values = m0, m0 - m2, m0 - m4, sparseness, m2 / np.sqrt(m0 * m4), ratio
    return np.log(np.abs(np.stack(values, axis=-1)) + TINY)
