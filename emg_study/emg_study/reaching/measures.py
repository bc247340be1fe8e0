"""The statistics of Ison and Artemiadis 2015, and of Fitts' law. Arrays in, numbers out."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

FEWEST_FOR_A_CURVE = 12
_NMI_POINTS, _NMI_BINS = 100, 8


class Fit(NamedTuple):
    values: np.ndarray
    margins: np.ndarray  # Half of each 95 % interval. Infinite if the data do not settle it.
    r_squared: float


class Welch(NamedTuple):
    t: float
    freedom: float
    p: float


def two_decays(t: np.ndarray, tau: float, alpha: float, kappa: float, beta: float) -> np.ndarray:
    """Equation 2. Equation 3 is one minus this."""
    return tau * np.exp(-alpha * t) + kappa * np.exp(-beta * t)


def decay_and_line(
    t: np.ndarray, tau: float, alpha: float, kappa: float, beta: float
) -> np.ndarray:
    """Equation 4. Equation 5 is one minus this."""
    return tau * np.exp(-alpha * t) + kappa - beta * t


Curve = Callable[..., np.ndarray]
# tau, alpha, kappa, beta. The paper's text prints the last rate ten times too large.
PUBLISHED_TIME = (19.9, 2.05e-2, 5.83, 9.68e-4)
PUBLISHED_INEFFICIENCY = (0.338, 1.81e-2, 0.559, 5.74e-4)


def fit_curve(curve: Curve, t: np.ndarray, y: np.ndarray) -> Fit:
    """Least squares for tau, alpha (the faster rate), kappa and beta. Trials count from 1."""
    rates = np.geomspace(0.03 / t.max(), 2, 16)
    if curve is two_decays:
        pairs = [(fast, slow) for slow, fast in combinations([0.0, *rates], 2)]
        bases = [np.exp(-np.outer(t, pair)) for pair in pairs]
    else:
        pairs = [(fast, 0.0) for fast in rates[rates > 1 / t.max()]]
        bases = [np.column_stack([np.exp(-fast * t), t**0, -t]) for fast, _ in pairs]
    # Given the rates, the rest is linear, so a grid of rates finds the right valley.
    solutions = [np.linalg.lstsq(basis, y, rcond=None)[0] for basis in bases]
    best = np.argmin([np.square(a @ x - y).sum() for a, x in zip(bases, solutions, strict=True)])
    (alpha, beta), (tau, kappa, *slope) = pairs[best], solutions[best]
    slowest = -5 / t.max() if curve is two_decays else -np.inf
    result = optimize.least_squares(
        lambda values: curve(t, *values) - y,
        [tau, alpha, kappa, *(slope or [beta])],
        bounds=([-np.inf, 0, -np.inf, slowest], [np.inf, 5, np.inf, np.inf]),
        x_scale="jac",
    )
    swapped = curve is two_decays and result.x[3] > result.x[1]
    order = [2, 3, 0, 1] if swapped else [0, 1, 2, 3]
    return _fit(result.x[order], result.jac[:, order], result.fun, y)


def fit_line(x: np.ndarray, y: np.ndarray) -> Fit:
    """Slope and intercept."""
    basis = np.column_stack([x, np.ones(len(x))])
    values = np.linalg.lstsq(basis, y, rcond=None)[0]
    return _fit(values, basis, basis @ values - y, y)


def _fit(values: np.ndarray, jacobian: np.ndarray, residuals: np.ndarray, y: np.ndarray) -> Fit:
    squares, total = float(residuals @ residuals), float(np.square(y - y.mean()).sum())
    freedom, sizes = len(y) - len(values), np.linalg.norm(jacobian, axis=0)
    margins = np.full(len(values), np.inf)
    if freedom > 0 and sizes.all() and np.linalg.cond(scaled := jacobian / sizes) < 1e7:
        variances = np.linalg.inv(scaled.T @ scaled).diagonal() / sizes**2 * squares / freedom
        margins = stats.t.ppf(0.975, freedom) * np.sqrt(variances)
    return Fit(values, margins, 1 - squares / total if total else np.nan)


def principal_components(inputs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Shares of the variance, largest first, and the components as rows."""
    centred = inputs - inputs.mean(axis=0, dtype=float)
    variances, vectors = np.linalg.eigh(centred.T @ centred)
    return variances[::-1] / (variances.sum() or 1), vectors.T[::-1]


def component_angle(p: np.ndarray, q: np.ndarray, count: int = 2) -> float:
    """Equation 6, in degrees. An eigenvector's sign is arbitrary, so no angle exceeds 90."""
    cosines = np.abs((p[:count] * q[:count]).sum(axis=1))
    return float(np.degrees(np.arccos(np.minimum(cosines, 1))).mean())


def mutual_information(a: np.ndarray, b: np.ndarray) -> float:
    """I / √(H_a H_b) of two trials' (ticks, channels), stretched to one length; channels' mean."""
    shares = []
    for one, other in zip(_levels(a), _levels(b), strict=True):
        first, second, joint = map(_entropy, (one, other, one * _NMI_BINS + other))
        shares.append((first + second - joint) / np.sqrt(first * second) if first * second else 0)
    return float(np.mean(shares))


def _levels(inputs: np.ndarray) -> np.ndarray:
    at = np.linspace(0, len(inputs) - 1, _NMI_POINTS)
    series = np.array([np.interp(at, np.arange(len(inputs)), channel) for channel in inputs.T])
    series -= series.min(axis=1, keepdims=True)
    series /= np.maximum(series.max(axis=1, keepdims=True), 1e-300)
    return np.minimum(series * _NMI_BINS, _NMI_BINS - 1).astype(int)


def _entropy(levels: np.ndarray) -> float:
    shares = np.unique(levels, return_counts=True)[1] / len(levels)
    return float(-shares @ np.log(shares))


def welch(a: np.ndarray, b: np.ndarray) -> Welch | None:
    """Two-sided. None if there is too little data, or no spread."""
    if min(len(a), len(b)) < 2 or not (np.ptp(a) or np.ptp(b)):
        return None
    first, second = (it.var(ddof=1) / len(it) for it in (a, b))
    freedom = (first + second) ** 2 / (first**2 / (len(a) - 1) + second**2 / (len(b) - 1))
    t = (a.mean() - b.mean()) / np.sqrt(first + second)
    return Welch(float(t), float(freedom), float(2 * stats.t.sf(abs(t), freedom)))


def margin_of_mean(values: np.ndarray) -> float:
    """Half of the 95 % interval."""
    if len(values) < 2:
        return np.inf
    return float(stats.t.ppf(0.975, len(values) - 1) * values.std(ddof=1) / np.sqrt(len(values)))


def difficulty(distance: float, width: float) -> float:
    """Fitts' index in Shannon's form, in bits."""
    return float(np.log2(distance / width + 1))
