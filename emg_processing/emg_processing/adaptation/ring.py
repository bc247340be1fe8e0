"""A band of evenly spaced electrodes: what turning and mirroring it does to windows."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from emg_processing.methods import Arrays, Method

_STEPS = 4  # Poses from one electrode to the next.
_FLOOR = 1e-4  # Of the mean power. Keeps the logarithm of a silent channel finite.


class Pose(NamedTuple):
    """Reverse the channels if mirrored, then move each `turn` channels on."""

    turn: float = 0.0
    mirrored: bool = False

    @property
    def whole(self) -> "Pose":
        return Pose(round(self.turn), self.mirrored)


class Ring:
    def __init__(self, decoder: Method, window: int) -> None:
        self._decoder, self.channels = decoder, decoder.stream.channels
        probe = np.random.default_rng(0).standard_normal((12, self.channels, window))
        self._probe = decoder.statistics(probe)
        self._matrices = self._probe.ndim == 5
        # Covariances within groups of channels lack the pairs that a turn would bring together.
        self.turns = self.channels >= 3 and self._probe.shape[-1] == self.channels
        steps = range(_STEPS * self.channels)
        poses = [Pose(step / _STEPS, mirrored) for mirrored in (False, True) for step in steps]
        self.poses = poses if self.turns else [Pose()]
        with np.errstate(all="ignore"):  # How each statistic grows with the signal's amplitude.
            growth = np.log2(np.abs(decoder.statistics(2 * probe).sum(0) / self._probe.sum(0)))
        self._exponents = np.round(np.nan_to_num(growth))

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
        """The log power of each band and channel, as (windows, bands × channels)."""
        if self._matrices and self.turns:
            powers = statistics[:, 0, :-1].diagonal(axis1=-2, axis2=-1).astype(float)
        else:
            powers = np.square(self._decoder.levels(statistics)[:, None], dtype=float)
        floor = _FLOOR * powers.mean(axis=-1, keepdims=True) + 1e-30
        return np.log(powers + floor).reshape(len(statistics), -1)

    def reorder(self, statistics: np.ndarray, pose: Pose) -> np.ndarray:
        if not self.turns:
            return statistics
        order = self.order(pose)
        turned = statistics[..., order]
        return turned[..., order, :] if self._matrices else turned

    def amplify(self, statistics: np.ndarray, change: np.ndarray) -> np.ndarray:
        """The statistics whose patterns are higher by `change`."""
        gains = np.exp(change.reshape(-1, self.channels) / 2)
        if not self._matrices:
            return (statistics * gains[0] ** self._exponents).astype(np.float32)
        if not self.turns:
            return (statistics * np.exp(change.mean())).astype(np.float32)
        rows, columns = gains[[0, 1, 2, 0]], gains[[0, 1, 2, 1]]  # The last is signal × difference.
        return (statistics * rows[:, :, None] * columns[:, None, :]).astype(np.float32)

    def pattern_space(self) -> "Space":
        return Space(self, [self.patterns(it) for it in self._moved_probes])

    def feature_space(self, model: Arrays) -> "Space":
        return Space(self, [self._decoder.features(it, model) for it in self._moved_probes])

    @cached_property
    def _moved_probes(self) -> list[np.ndarray]:
        return [self.reorder(self._probe, pose) for pose in (Pose(), Pose(1), Pose(0, True))]


class Space:
    """Vectors that a whole turn only permutes, up to their signs. Probes show how."""

    def __init__(self, ring: Ring, probes: list[np.ndarray]) -> None:
        plain, turned, mirrored = (it - it.mean(axis=0, dtype=float) for it in probes)
        step, mirror = _permutation(plain, turned), _permutation(plain, mirrored)
        self.size = plain.shape[1]
        self._channels, self._moves = ring.channels, {}
        for is_mirrored, (order, signs) in enumerate(
            [(np.arange(self.size), np.ones(self.size)), mirror]
        ):
            for turn in range(ring.channels):
                self._moves[turn, bool(is_mirrored)] = order, signs
                order, signs = order[step[0]], signs[step[0]] * step[1]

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


def _permutation(before: np.ndarray, after: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The order and signs with which `after` is `before[:, order] * signs`."""
    lengths = [np.linalg.norm(it, axis=0) + 1e-30 for it in (before, after)]
    alike = (before / lengths[0]).T @ (after / lengths[1])
    order = np.abs(alike).argmax(axis=0)
    return order, np.sign(alike[order, np.arange(len(order))])
