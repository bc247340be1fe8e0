"""Neural drives: E = S_M U, factorised once by NMF and inverted for each window."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

NO_DRIVES = (
    "The profile has no drives, so a hand cannot close. They need two channels or more, and a "
    "closing and an opening gesture that differ: myoros train … --drives CLOSING,OPENING"
)
CLOSING = ("fist", "close", "hand_close", "closed", "power", "grip", "flexion")
OPENING = ("open", "hand_open", "extension")
_FULL_EFFORT = 90  # This percentile of a drive in its own gesture counts as 1.
_WORST_CONDITION = 200
_ROUNDS, _SETTLED = 500, 1e-5


@dataclass(frozen=True)
class Drives:
    """Every array has the flexor first and the extensor second."""

    synergies: np.ndarray  # S_M, (channels, 2).
    unmixing: np.ndarray  # (2, channels): an inverse of S_M, scaled so that full effort is 1.
    rest: np.ndarray

    def __call__(self, rms: np.ndarray) -> tuple[float, float]:
        """The two drives for one window's RMS, from 0 at rest to 1."""
        (flexor, extensor), rest = self.unmixing.dot(rms).tolist(), self.rest.tolist()
        return min(max(flexor - rest[0], 0.0), 1.0), min(max(extensor - rest[1], 0.0), 1.0)

    def of_each(self, rms: np.ndarray) -> list[tuple[float, float]]:
        """The same for (windows, channels), down to the last bit."""
        drives = (self.unmixing @ rms[..., None])[..., 0] - self.rest
        return list(map(tuple, drives.clip(0.0, 1.0).tolist()))


def usual_drive_classes(classes: Iterable[str]) -> tuple[str, ...]:
    """The closing and the opening gesture, by their names. One that is missing is empty."""
    spelled = {name.casefold(): name for name in classes}
    return tuple(
        next((spelled[it] for it in names if it in spelled), "") for names in (CLOSING, OPENING)
    )


def fit_drives(
    closing: np.ndarray, opening: np.ndarray, resting: np.ndarray, published: bool
) -> Drives | None:
    """From RMS as (windows, channels). None if closing and opening cannot be told apart."""
    both = np.concatenate([closing, opening]).astype(float)
    if not both.any():
        return None
    floor = np.median(resting, axis=0) if len(resting) else np.zeros(both.shape[1])
    trust = np.ones(both.shape[1])
    synergies = _factorise(both, len(closing))
    if not published:
        # A noisy electrode would otherwise move the hand at rest.
        misfit = (both - both @ (synergies @ np.linalg.pinv(synergies))).std(axis=0)
        unrest = resting.std(axis=0) if len(resting) else 0.0
        trust = 1 / (misfit + 2 * unrest + 0.05 * both.mean())
        synergies = _factorise(both * trust, len(closing)) / trust[:, None]
    unmixing = np.linalg.pinv(synergies * trust[:, None]) * trust
    patterns = unmixing @ np.array([closing.mean(axis=0) - floor, opening.mean(axis=0) - floor]).T
    if not np.linalg.cond(patterns) < _WORST_CONDITION:
        return None
    if not published:
        # NMF fixes the plane of the two synergies, not their directions in it. Take those in
        # which a plain closing is all flexor and a plain opening all extensor.
        synergies, unmixing = synergies @ patterns, np.linalg.solve(patterns, unmixing)
    elif np.linalg.det(patterns) < 0:  # NMF does not say which is the flexor. The cues do.
        synergies, unmixing = synergies[:, ::-1].copy(), unmixing[::-1]
    efforts = [(closing - floor) @ unmixing[0], (opening - floor) @ unmixing[1]]
    full = np.array([np.percentile(effort, _FULL_EFFORT) for effort in efforts])
    if (full <= 0).any():
        return None
    unmixing = unmixing / full[:, None]
    return Drives(synergies, unmixing, unmixing @ floor)


def _factorise(levels: np.ndarray, closing: int) -> np.ndarray:
    """S_M with columns of length 1. The first `closing` rows of `levels` are the closing."""
    levels = levels / levels.mean()
    # A fixed start from the two cued patterns makes the result repeatable.
    patterns = np.array([levels[:closing].mean(axis=0), levels[closing:].mean(axis=0)]) + 1e-6
    activations = np.full((len(levels), 2), 0.1)
    activations[:closing, 0] = activations[closing:, 1] = 1
    # Alternating least squares, by hand: importing scikit-learn would cost every rig 70 MB.
    weights = activations.T.copy()
    for _ in range(_ROUNDS):
        before = patterns.copy()
        for factor, other, data in ((weights, patterns, levels.T), (patterns, weights, levels)):
            products, targets = other @ other.T, other @ data
            for k in (0, 1):
                step = (targets[k] - products[k] @ factor) / max(products[k, k], 1e-300)
                factor[k] = np.maximum(factor[k] + step, 0)
        if np.abs(patterns - before).max() < _SETTLED:
            break
    return patterns.T / np.linalg.norm(patterns, axis=1).clip(1e-12)
