"""Refuses a level that cannot be the profile's, as when a signal's unit is wrong or missing."""

import math

import numpy as np

from emg_processing.decoding.classifier import example_levels
from emg_processing.profile import Profile
from emg_runtime.samples import RAW

TOO_STRONG, TOO_WEAK = (
    f"the signal is far {it} than the profile's; check its unit (--unit), or calibrate"
    for it in ("stronger", "weaker")
)
_MARGIN = 10.0  # Effort and skin change a level by less, and a wrong unit by 1000.


def middle(levels: np.ndarray) -> np.ndarray:
    """The middle channel's, of (windows, channels). A few failed ones do not move it."""
    return np.sort(levels)[:, levels.shape[1] // 2]


def range_of(levels: np.ndarray) -> tuple[float, ...]:
    return tuple(np.percentile(middle(levels), [5, 99]).tolist()) if len(levels) else ()


def plausible_levels(profile: Profile) -> tuple[float, float]:
    levels = example_levels(profile)
    known = profile.level_range if levels is None else range_of(levels)
    if not known or not known[1] > 0:
        return 0.0, math.inf
    # An envelope may well rest at zero.
    return known[0] / _MARGIN if profile.stream.kind == RAW else 0.0, known[1] * _MARGIN
