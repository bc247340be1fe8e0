"""Tells a live envelope from raw EMG, by its first second."""

from collections.abc import Iterator

import numpy as np

from emg_driver.devices.intake import Arrival
from emg_driver.formats.contents import guess_kind
from emg_runtime.samples import ENVELOPE, RAW

_LAG_SECONDS = 0.005
_SMOOTH = 0.4  # The spread of the change over that lag, for the signal's. Raw EMG has over 1.
_MOST_ENVELOPES = 16  # More channels are an array's, whose offsets can drift as far as that.
_LOWEST_OFFSET = 60  # Counts. Raw EMG that is never negative rides on more, or it would clip.
_DRIFT = 0.15  # Raw EMG on an offset is smooth too if it drifts, but by less of its level.


def listen_for_kind(rate: float, arrivals: list[Arrival], more: Iterator[Arrival]) -> str:
    """Add to `arrivals` from `more` until it ends, or until the signal is plainly raw."""

    def heard() -> list[np.ndarray]:
        return [piece.samples for _, pieces in arrivals for piece in pieces]

    while not any((it < 0).any() for it in heard()) and (arrival := next(more, None)):
        arrivals.append(arrival)
    return kind_of_opening(np.concatenate(heard()), rate) if heard() else RAW


def kind_of_opening(samples: np.ndarray, rate: float) -> str:
    """As for a file, but so short an envelope need not come back to zero."""
    lag, finite = max(1, round(rate * _LAG_SECONDS)), samples[np.isfinite(samples).all(axis=1)]
    live = finite[:, (finite != finite[:1]).any(axis=0)].astype(float)
    if len(live) >= 10 * lag and 0 < live.shape[1] <= _MOST_ENVELOPES and live.min() >= 0:
        change = (live[lag:] - live[:-lag]).std(axis=0) / live.std(axis=0)
        swing = np.median(np.ptp(live, axis=0) / live.max(axis=0))
        near_zero = np.median(live.max(axis=0)) <= _LOWEST_OFFSET and (live == live.round()).all()
        if near_zero or (np.median(change) < _SMOOTH and swing > _DRIFT):
            return ENVELOPE
    return guess_kind(samples, rate)
