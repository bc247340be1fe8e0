"""Learns the neural drives: E = S_M U, factorised by NMF."""

import warnings

import numpy as np

from emg_processing.profile import Drives

_FULL_EFFORT = 90  # This percentile of a drive in its own gesture counts as 1.
_WORST_CONDITION = 200
_TOLD_APART = 0.75  # The share of each gesture in which its own drive is the larger.
_ROUNDS, _SETTLED = 500, 1e-6


def fit_drives(
    closing: np.ndarray, opening: np.ndarray, resting: np.ndarray, published: bool
) -> Drives | None:
    """From RMS as (windows, channels). None if closing and opening cannot be told apart."""
    drives = _factorised(closing, opening, resting, published)
    return drives if drives or published else _from_patterns(closing, opening, resting)


def _from_patterns(closing: np.ndarray, opening: np.ndarray, resting: np.ndarray) -> Drives | None:
    """NMF may spend a synergy on an artefact. The gestures' typical windows then stand in."""
    floor = np.median(resting, axis=0) if len(resting) else np.zeros(closing.shape[1])
    typical = np.array([np.median(it, axis=0) for it in (closing, opening)], float)
    synergies, both = (typical - floor).T, np.concatenate([closing, opening]) - floor
    if not typical.any():
        return None
    misfit = np.median(np.abs(both - both @ synergies @ np.linalg.pinv(synergies)), axis=0)
    unrest = resting.std(axis=0) if len(resting) else 0.0
    trust = 1 / (misfit + 2 * unrest + 0.05 * typical.mean())
    if not np.linalg.cond(synergies * trust[:, None]) < _WORST_CONDITION:
        return None
    unmixing = np.linalg.pinv(synergies * trust[:, None]) * trust
    closes, opens = ((it - floor) @ unmixing.T for it in (closing, opening))
    told = min(np.mean(closes[:, 0] > closes[:, 1]), np.mean(opens[:, 1] > opens[:, 0]))
    full = np.array([np.percentile(it, _FULL_EFFORT) for it in (closes[:, 0], opens[:, 1])])
    if told < _TOLD_APART or (full <= 0).any():
        return None
    unmixing = unmixing / full[:, None]
    return Drives(synergies, unmixing, unmixing @ floor)


def _factorised(
    closing: np.ndarray, opening: np.ndarray, resting: np.ndarray, published: bool
) -> Drives | None:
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
    from sklearn.decomposition import non_negative_factorization

    levels = levels / levels.mean()
    # A fixed start from the two cued patterns makes the result repeatable.
    patterns = np.array([levels[:closing].mean(axis=0), levels[closing:].mean(axis=0)]) + 1e-6
    weights = np.full((len(levels), 2), 0.1)
    weights[:closing, 0] = weights[closing:, 1] = 1
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A slow last digit does not matter.
        _, patterns, _ = non_negative_factorization(
            levels, weights, patterns, 2, init="custom", tol=_SETTLED, max_iter=_ROUNDS
        )
    return patterns.T / np.linalg.norm(patterns, axis=1).clip(1e-12)
