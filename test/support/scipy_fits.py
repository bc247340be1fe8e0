"""The curves of mbes, fitted by scipy from many starts."""

import warnings
from contextlib import suppress

import numpy as np
from scipy.optimize import curve_fit

# Each formula, and the box that its starts come from when time and height run from 0 to 1.
MODELS = [
    (
        lambda x, a, b, c, d: a * np.exp(b * x) + c * np.exp(d * x),
        [-2, -10, -2, -20],
        [2, 5, 2, 10],
    ),
    (lambda x, a, b, c: a * np.exp(-(((x - b) / c) ** 2)), [0, 0, 0.05], [1, 1, 1]),
    (lambda x, a, b, c, d: a / (b * x**2 - c * x + d), [0, 0, 0, 1], [2, 10, 10, 5]),
]


def many_start_r_squared(burst, starts):
    random = np.random.default_rng(0)
    x, y = np.linspace(0, 1, len(burst)), burst / burst.max()
    best = np.full(len(MODELS), -np.inf)
    for index, (model, low, high) in enumerate(MODELS):
        for start in random.uniform(low, high, (starts, len(low))):
            with warnings.catch_warnings(action="ignore"), suppress(RuntimeError):
                fitted = model(x, *curve_fit(model, x, y, start)[0])
                best[index] = np.fmax(best[index], 1 - np.mean((y - fitted) ** 2) / y.var())
    return best
