"""Realigns training windows and drives to the band as it sits now."""

from dataclasses import replace

import numpy as np

from emg_processing.adaptation.placement import Placement
from emg_processing.adaptation.prior import Prior
from emg_processing.adaptation.ring import Pose
from emg_processing.decoding.classifier import classifier_of
from emg_processing.decoding.drives import CLOSING, OPENING
from emg_processing.learning.discriminant import steady_rows
from emg_processing.learning.drives import fit_drives
from emg_processing.learning.examples import thin
from emg_processing.profile import Arrays, Drives, Examples, Profile
from emg_runtime.recording import RESTING

_WINDOWS = 1600
_RIDGE = 1e-3


def realign_examples(
    expected: Prior, weights: np.ndarray, pose: Pose, patterns: np.ndarray
) -> Examples:
    """The sources' windows, turned, and scaled so that each class has its new mean pattern."""
    ring, parts = expected.ring, []
    for source, own, weight in zip(expected.sources, expected.poses, weights, strict=True):
        source = thin(source, round(_WINDOWS * weight)) if len(weights) > 1 else source
        statistics = ring.reorder(ring.reorder(source.statistics, own.whole), pose.whole).copy()
        now, steady = ring.patterns(statistics), steady_rows(source)
        for label, pattern in enumerate(patterns):
            rows = source.labels == label
            statistics[rows] = ring.amplify(statistics[rows], pattern - now[rows & steady].mean(0))
        parts.append(vars(replace(source, statistics=statistics)))
    return Examples(**{key: np.concatenate([part[key] for part in parts]) for key in parts[0]})


def realign_everyday(expected: Prior, placement: Placement) -> Arrays:
    """The windows to ignore and those of the wake gesture, as the band would see them now."""
    ring, pose, everyday = expected.ring, placement.pose, dict(expected.profile.everyday)

    def carried(statistics: np.ndarray) -> np.ndarray:
        wanted = expected.space.turn(ring.patterns(statistics).mean(axis=0), pose)
        turned = ring.reorder(statistics, pose.whole)
        change = wanted + 2 * np.log(placement.gain) - ring.patterns(turned).mean(axis=0)
        return ring.amplify(turned, change).astype(np.float32)

    if "ignored" in everyday:  # Its groups lie one after another.
        groups = np.split(everyday["ignored"], np.flatnonzero(np.diff(everyday["groups"])) + 1)
        everyday["ignored"] = np.concatenate([carried(it) for it in groups])
    for key in everyday.keys() & {"wake", "rivals"}:
        everyday[key] = np.array([carried(it) for it in everyday[key]])
    return everyday


def realign_drives(
    old: Profile, examples: Examples, expected: Prior, placement: Placement
) -> Drives | None:
    """The drives under which each carried window moves the hand as its original did."""
    if old.drives is None or old.examples is None:
        return None
    before, after = (classifier_of(old).levels(it.statistics) for it in (old.examples, examples))
    order = expected.ring.order(placement.pose.whole)
    guess = old.drives.unmixing[:, order] / placement.gain
    # Errors count more at low effort, so that rest stays rest.
    trust = 1 / np.sqrt(after.mean(axis=1, keepdims=True, dtype=float) + 1e-30)
    errors = (before @ old.drives.unmixing.T - after @ guess.T) * trust
    products = (after * trust).T @ (after * trust)
    products += np.diag(_RIDGE * products.diagonal() + 1e-300)
    unmixing = guess + np.linalg.solve(products, (after * trust).T @ errors).T
    synergies = old.drives.synergies[order]
    rest = old.drives.rest
    if (resting := expected.resting[examples.labels]).any():
        floors = [np.median(levels[resting], axis=0) for levels in (before, after)]
        rest = rest + unmixing @ floors[1] - old.drives.unmixing @ floors[0]
    return Drives(synergies * placement.gain, unmixing, rest)


def drives_from_examples(
    untrained: Profile, examples: Examples, rms_per_level: float
) -> Drives | None:
    names = [name.casefold() for name in untrained.classes]
    rms, steady = (
        rms_per_level * classifier_of(untrained).levels(examples.statistics),
        steady_rows(examples),
    )

    def levels(candidates: tuple[str, ...]) -> np.ndarray:
        label = next((names.index(name) for name in candidates if name in names), -1)
        return rms[steady & (examples.labels == label)]

    closing, opening = levels(CLOSING), levels(OPENING)
    if rms.shape[1] < 2 or not (len(closing) and len(opening)):
        return None
    return fit_drives(closing, opening, levels(RESTING), classifier_of(untrained).published)
