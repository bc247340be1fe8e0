"""A grid of electrodes, as pages and reports draw it."""

import re

import numpy as np

from emg_runtime.samples import ENVELOPE


def grid_shape(layout: str, channels: int) -> tuple[int, int] | None:
    """Rows and columns. None unless the layout is a grid of this many channels."""
    found = re.fullmatch(r"grid:(\d{1,3})x(\d{1,3})", layout)
    if found and int(found[1]) * int(found[2]) == channels:
        return int(found[1]), int(found[2])
    return None


def activity(samples: np.ndarray, kind: str) -> np.ndarray:
    """The amplitude of each channel of (samples, channels), whatever a raw signal's offset."""
    finite = np.nan_to_num(np.asarray(samples, float), posinf=0, neginf=0)
    return np.abs(finite.mean(axis=0)) if kind == ENVELOPE else finite.std(axis=0)
