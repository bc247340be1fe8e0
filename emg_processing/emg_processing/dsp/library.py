"""The features and the field's sets of them, by name."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from emg_processing.dsp import features as timed
from emg_processing.dsp import spectra
from emg_runtime.errors import UserError

SAMPLES = "raw"
FEWEST_SAMPLES = 8


class Feature(NamedTuple):
    of: Callable[..., np.ndarray]
    # Twice the signal gives the feature times 2 to this power. None: it follows no such law.
    degree: float | None
    takes: str = ""  # What it needs besides the windows: `rate` or `threshold`.


def raw(windows: np.ndarray) -> np.ndarray:
    """The filtered samples themselves, for a network that learns its own features."""
    return windows


FEATURES = {
    "mav": Feature(timed.mav, 1),
    "wl": Feature(timed.wl, 1),
    "zc": Feature(timed.zc, 0),
    "ssc": Feature(timed.ssc, 0),
    "rms": Feature(timed.rms, 1),
    "logrms": Feature(timed.logrms, None),
    "iav": Feature(timed.iav, 1),
    "var": Feature(timed.var, 2),
    "dasdv": Feature(timed.dasdv, 1),
    "wamp": Feature(timed.wamp, None, "threshold"),
    "ls": Feature(timed.ls, 1),
    "mfl": Feature(timed.mfl, None),
    "msr": Feature(timed.msr, 0.5),
    "ar": Feature(timed.ar, 0),
    "tdpsd": Feature(timed.tdpsd, None),
    "activity": Feature(timed.activity, 2),
    "mobility": Feature(timed.mobility, 0),
    "complexity": Feature(timed.complexity, 0),
    "mnf": Feature(spectra.mnf, 0, "rate"),
    "mdf": Feature(spectra.mdf, 0, "rate"),
    "weng": Feature(spectra.weng, None, "rate"),
    "cov": Feature(spectra.cov, None, "rate"),
    SAMPLES: Feature(raw, None),
}
SETS = {
    "hudgins": ("mav", "wl", "zc", "ssc"),
    "htd": ("mav", "wl", "zc", "ssc"),
    "tdar": ("mav", "wl", "zc", "ssc", "ar"),
    "ls4": ("ls", "mfl", "msr", "wamp"),
    "ls9": ("ls", "mfl", "msr", "wamp", "zc", "rms", "iav", "dasdv", "var"),
    "hjorth": ("activity", "mobility", "complexity"),
}


def feature_names(text: str) -> tuple[str, ...]:
    """The features of a text such as `hudgins+mnf`, each once."""
    words = [word.strip().lower() for word in text.split("+")]
    names = tuple(dict.fromkeys(name for word in words for name in SETS.get(word, (word,))))
    if unknown := [name for name in names if name not in FEATURES]:
        raise UserError(
            f"There is no feature called {unknown[0]!r}. Join any of these with +: "
            f"{', '.join([*SETS, *FEATURES])}."
        )
    return names


def extract(
    windows: np.ndarray, names: str | Sequence[str], rate: float, threshold: float = 0.0
) -> dict[str, np.ndarray]:
    """Compute named features of windows.

    Parameters
    ----------
    windows : ndarray of shape (windows, channels, samples)
    names : str or sequence of str
        Features and sets, such as `hudgins+mnf`.
    rate : float
        Samples per second.
    threshold : float
        Of `wamp`, in the signal's unit. 0: each window's mean absolute value.

    Returns
    -------
    dict of str to ndarray
        Each feature as (windows, channels, values). Most have one value.

    Raises
    ------
    UserError
        If a name is unknown, or the windows have another shape.

    Examples
    --------
    >>> extract(np.tile([1.0, -1.0], (1, 1, 4)), "mav+zc", 1000)["zc"].tolist()
    [[[7]]]
    """
    windows = np.asarray(windows)
    if windows.ndim != 3 or windows.shape[-1] < FEWEST_SAMPLES:
        raise UserError(
            f"The windows have the shape {windows.shape}, but must be (windows, channels, "
            f"samples) with {FEWEST_SAMPLES} samples or more."
        )
    windows = windows.astype(np.result_type(windows, np.float32), copy=False)
    given, found = {"": (), "rate": (rate,), "threshold": (threshold,)}, {}
    for name in feature_names(names if isinstance(names, str) else "+".join(names)):
        values = FEATURES[name].of(windows, *given[FEATURES[name].takes])
        found[name] = values if values.ndim == 3 else values[..., None]
    return found
