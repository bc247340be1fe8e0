"""A band of evenly spaced electrodes: what turning and mirroring it does to windows."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.classifier import classifier_of
from emg_processing.profile import Profile
from emg_runtime.channels import is_ring

_STEPS = 4  # Poses from one electrode to the next.
Move = tuple[np.ndarray, np.ndarray]  # Places and signs: a moved vector is vector[places] * signs.


class Pose(NamedTuple):
    """Reverse the channels if mirrored, then move each `turn` channels on."""

    turn: float = 0.0
    mirrored: bool = False

    @property
    def whole(self) -> "Pose":
        return Pose(round(self.turn), self.mirrored)


class Ring:
    """Electrodes that lie otherwise have one pose, and are never turned."""

    def __init__(self, profile: Profile) -> None:
        self._method, self.channels = classifier_of(profile), profile.stream.channels
        self.turns = self.channels >= 3 and is_ring(profile.stream) and self._method.reorders
        steps = range(_STEPS * self.channels)
        poses = [Pose(step / _STEPS, mirrored) for mirrored in (False, True) for step in steps]
        self.poses = poses if self.turns else [Pose()]

    def order(self, pose: Pose) -> np.ndarray:
        """For each channel, the one that had its place before. The turn must be whole."""
        return np.roll(np.arange(self.channels)[:: -1 if pose.mirrored else 1], round(pose.turn))

    def degrees(self, pose: Pose) -> float:
        """From -180 to 180."""
        return 180 - (180 - 360 * pose.turn / self.channels) % 360

    def apart(self, one: Pose, other: Pose) -> float:
        """In electrodes."""
        if one.mirrored != other.mirrored:
            return self.channels
        half = self.channels / 2
        return abs((one.turn - other.turn + half) % self.channels - half)

    def patterns(self, statistics: np.ndarray) -> np.ndarray:
        return self._method.patterns(statistics)

    def reorder(self, statistics: np.ndarray, pose: Pose) -> np.ndarray:
        return self._method.reorder(statistics, self.order(pose)) if self.turns else statistics

    def amplify(self, statistics: np.ndarray, change: np.ndarray) -> np.ndarray:
        """The statistics whose patterns are higher by `change`."""
        gains = np.exp(change.reshape(-1, self.channels) / 2)
        return self._method.amplify(statistics, gains).astype(np.float32)

    def pattern_space(self, size: int) -> "Space":
        bands = np.arange(0, size, self.channels)[:, None]
        return Space(self, size, lambda order: ((bands + order).ravel(), np.ones(size)))


class Space:
    """Vectors that a whole turn only permutes, up to their signs. `move` says how."""

    def __init__(self, ring: Ring, size: int, move: Callable[[np.ndarray], Move]) -> None:
        self.size, self._channels = size, ring.channels if ring.turns else 1
        wholes = [pose for pose in ring.poses if pose == pose.whole]
        self._moves: dict[tuple[float, bool], Move] = {(0, False): (np.arange(size), np.ones(size))}
        if ring.turns:
            self._moves = {pose: move(ring.order(pose)) for pose in wholes}

    def turn(self, vectors: np.ndarray, pose: Pose) -> np.ndarray:
        """Between electrodes, a cubic through the four nearest whole turns keeps peaks high."""
        whole, part = divmod(pose.turn, 1)
        if not part:
            order, signs = self._moves[round(whole) % self._channels, pose.mirrored]
            return vectors[..., order] * signs
        weights = np.array([1, part, part**2, part**3]) @ _CUBIC
        nearest = [self.turn(vectors, Pose(whole + it, pose.mirrored)) for it in range(-1, 3)]
        return np.tensordot(weights, nearest, 1)

    def turn_back(self, vectors: np.ndarray, pose: Pose) -> np.ndarray:
        return self.turn(vectors, pose if pose.mirrored else Pose(-pose.turn))

    def offsets(self, seen: np.ndarray, expected: np.ndarray, pose: Pose) -> np.ndarray:
        """What was seen in a pose, less what was expected, turned back to the nearest electrode.

        Only the expectation is interpolated: smoothing the noise would favour half turns.
        """
        return self.turn_back(seen - self.turn(expected, pose), pose.whole)

    def turn_error(self, vectors: np.ndarray, pose: Pose) -> np.ndarray:
        """A guess at the variance that interpolating adds: it grows with the curvature."""
        part = pose.turn % 1
        nearest = [
            self.turn(vectors, Pose(round(pose.turn) + it, pose.mirrored)) for it in (-1, 0, 1)
        ]
        curvature = nearest[0] - 2 * nearest[1] + nearest[2]
        return np.square(part * (1 - part) * curvature).mean(axis=0)

    def turn_covariance(self, covariance: np.ndarray, pose: Pose) -> np.ndarray:
        """By the nearest whole turn: interpolating would shrink it."""
        return self.turn(self.turn(covariance, pose.whole).T, pose.whole)


_CUBIC = np.array([[0, 2, 0, 0], [-1, 0, 1, 0], [2, -5, 4, -1], [-1, 3, -3, 1]]) / 2
