"""Least-squares fits of a burst's three curves, with no random start.

Each curve is linear in all but two of its parameters. Those two are searched on a fixed grid and
refined by Newton's method, and the others follow in closed form.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

CURVES = ("exponential", "gaussian", "rational")
FEWEST_SAMPLES = 5

_STARTS, _ITERATIONS, _TOLERANCE = 3, 30, 1e-9
_STEP = 1e-3
_STENCIL = _STEP * np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)])
_STRIDES = np.array([4, 2, 1, 0.4, 0.1, 0.02])[:, None]
_FASTEST = 6.5  # Rates reach sinh of this: some 300 e-foldings over a burst.
_NEAREST_RATES = 1e-3  # Equal rates are a limit that no finite a and c reach.

# From (shapes, 2) parameters and times from 0 to 1, to the best fit with each: (shapes, samples).
Family = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


class Fit(NamedTuple):
    r_squared: float
    curve: np.ndarray


def fit_curves(burst: np.ndarray) -> list[Fit]:
    """a·e^(bx) + c·e^(dx), a·e^(−((x − b)/c)²) and a / (bx² − cx + d), in the order of CURVES.

    The samples must be finite and evenly spaced. The rational curve has no pole within the burst.
    """
    y = np.asarray(burst, float)
    if len(y) < FEWEST_SAMPLES or np.ptp(y) == 0:  # No shape to tell.
        return [Fit(0.0, np.full(len(y), y.mean() if len(y) else 0.0))] * len(CURVES)
    scale = np.abs(y).max()
    x, y = np.linspace(0, 1, len(y)), y / scale
    searches = [
        (_exponentials, _RATE_GRID, _rate_pair_errors(x, y)),
        (_gaussians, _GAUSSIAN_GRID, None),
        (_rationals, _RATIONAL_GRID, None),
    ]
    fits = []
    for family, grid, errors in searches:
        errors = _errors(family, grid, x, y) if errors is None else errors
        curve = family(_refine(family, _valleys(grid, errors), x, y)[None], x, y)[0]
        unexplained = np.square(y - curve).sum() / np.square(y - y.mean()).sum()
        fits.append(Fit(float(1 - unexplained), scale * curve))
    return fits


def _exponentials(shapes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    one, other = np.sinh(shapes.clip(-_FASTEST, _FASTEST)).T
    other = np.where(np.abs(other - one) < _NEAREST_RATES, one + _NEAREST_RATES, other)
    first, second = _decays(one, x), _decays(other, x)
    second = _unit(second - first * (first * second).sum(axis=1, keepdims=True))
    return first * (first @ y)[:, None] + second * (second @ y)[:, None]


def _gaussians(shapes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Parameters are the slope and sharpness of the logarithm, so a far centre is no problem."""
    slope, sharpness = np.sinh(shapes.clip(-10, 10)).T[..., None]
    middle = x - 0.5
    power = (slope * np.hypot(1, sharpness) - np.square(sharpness) * middle) * middle
    return _scaled(np.exp((power - power.max(axis=1, keepdims=True)).clip(-100)), y)


def _rationals(shapes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """This form holds every quadratic that is positive from 0 to 1, and no other."""
    tilt, width = np.exp(shapes.clip(-20, 20)).T[..., None]
    return _scaled(1 / (np.square((1 - x) / tilt - x * tilt) + width * x * (1 - x)), y)


def _decays(rates: np.ndarray, x: np.ndarray) -> np.ndarray:
    return _unit(np.exp(rates[:, None] * (x - (rates > 0)[:, None])))


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.sqrt(np.square(rows).sum(axis=1, keepdims=True) + 1e-24)


def _scaled(rows: np.ndarray, y: np.ndarray) -> np.ndarray:
    return rows * (rows @ y / np.square(rows).sum(axis=1))[:, None]


def _errors(family: Family, shapes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    fitted = family(shapes.reshape(-1, 2), x, y)
    return np.square(fitted - y).sum(axis=1).reshape(shapes.shape[:-1])


def _rate_pair_errors(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The errors of all pairs follow from the single exponentials. Each pair counts once."""
    single = _decays(np.sinh(_RATES), x)
    overlap, part = single @ single.T, single @ y
    rest = np.square(part - overlap * part[:, None]) / (1 - np.square(overlap)).clip(1e-9)
    errors = y @ y - np.square(part)[:, None] - rest
    errors[np.tril_indices(len(_RATES))] = np.inf
    return errors


def _valleys(grid: np.ndarray, errors: np.ndarray) -> np.ndarray:
    """The lowest few points of the grid that are no higher than their neighbours."""
    walled = np.pad(errors, 1, constant_values=np.inf)
    low = np.minimum(np.minimum(walled[:-2], walled[1:-1]), walled[2:])
    low = np.minimum(np.minimum(low[:, :-2], low[:, 1:-1]), low[:, 2:])
    valley = (errors <= low) & np.isfinite(errors)
    return grid[valley][np.argsort(errors[valley], kind="stable")[:_STARTS]]


def _refine(family: Family, shapes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Descend from every start at once, and return the lowest end."""
    errors, rows = _errors(family, shapes, x, y), np.arange(len(shapes))
    for _ in range(_ITERATIONS):
        near = _errors(family, shapes[:, None] + _STENCIL, x, y) - errors[:, None]
        slope = (near[:, [0, 2]] - near[:, [1, 3]]) / (2 * _STEP)
        along, across, diagonal = (near[:, ::2] + near[:, 1::2]).T / _STEP**2
        mixed = (diagonal - along - across) / 2
        bends, axes = np.linalg.eigh(np.stack([along, mixed, mixed, across], 1).reshape(-1, 2, 2))
        # Taking the curvature's size, not its sign, also leads away from a saddle.
        steps = (-(slope[:, None] @ axes)[:, 0] / (np.abs(bends) + 1e-9)).clip(-1, 1)
        trials = shapes[:, None] + _STRIDES * (axes @ steps[..., None])[:, None, :, 0]
        reached = _errors(family, trials, x, y)
        best = reached.argmin(axis=1)
        gains = errors - reached[rows, best]
        shapes = np.where(gains[:, None] > 0, trials[rows, best], shapes)
        errors = np.minimum(errors, reached[rows, best])
        if (gains <= _TOLERANCE * len(y) + 1e-3 * (errors - errors.min())).all():
            break
    return shapes[errors.argmin()]


def _grid(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)


def _gaussian_grid() -> np.ndarray:
    grid = _grid(np.linspace(-0.6, 0.6, 25), 1 / np.geomspace(0.04, 2, 9))
    centre, sharpness = grid[..., 0], grid[..., 1]
    slope = 2 * centre * np.square(sharpness) / np.hypot(1, sharpness)
    return np.arcsinh(np.stack([slope, sharpness], axis=-1))


_RATES = np.linspace(-6, 6, 61)
_RATE_GRID = _grid(_RATES, _RATES)
_GAUSSIAN_GRID = _gaussian_grid()
_RATIONAL_GRID = _grid(np.sinh(np.linspace(-1.7, 1.7, 27)), np.linspace(-5, 3, 9))
