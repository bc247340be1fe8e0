"""Poses as 4 × 4 arrays, and the plane that an arm moves in."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial.transform import Rotation

from emg_runtime.errors import UserError

_AXES = {
    sign + name: factor * axis
    for sign, factor in (("", 1), ("-", -1))
    for name, axis in zip("xyz", np.eye(3), strict=True)
}


def pose_error(goal: np.ndarray, pose: np.ndarray) -> np.ndarray:
    """The shift and the rotation vector that take `pose` to `goal`.

    Rotation.from_matrix would make each step of the inverse kinematics several times as slow.
    """
    turn = goal[:3, :3] @ pose[:3, :3].T
    skew = (turn - turn.T)[(2, 0, 1), (1, 2, 0)] / 2
    sine, cosine = length(skew), (turn.trace() - 1) / 2
    if sine > 1e-6:
        skew *= np.arctan2(sine, cosine) / sine
    elif cosine < 0:  # Half a turn: the axis is in the symmetric part alone.
        axis = (turn + np.eye(3))[turn.diagonal().argmax()]
        skew = np.pi * axis / length(axis)
    return np.concatenate([goal[:3, 3] - pose[:3, 3], skew])


def moved(pose: np.ndarray, change: np.ndarray) -> np.ndarray:
    """`pose` after a shift and a rotation vector."""
    result = pose.copy()
    result[:3, 3] += change[:3]
    result[:3, :3] = Rotation.from_rotvec(change[3:]).as_matrix() @ pose[:3, :3]
    return result


def pose_from(position: Sequence[float], quaternion: Sequence[float]) -> np.ndarray | None:
    """From a message's numbers, the quaternion as x, y, z, w. None if they are no pose."""
    parts = np.array(quaternion, float)
    if not (np.abs([*position, *parts]) < 1e6).all() or abs(length(parts) - 1) > 0.01:
        return None
    return moved(np.eye(4), np.array([*position, *Rotation.from_quat(parts).as_rotvec()]))


def quaternion_of(pose: np.ndarray) -> np.ndarray:
    """x, y, z, w."""
    return Rotation.from_matrix(pose[:3, :3]).as_quat(canonical=True)


def plane_axes(names: Sequence[str]) -> np.ndarray:
    """Rows: the wearer's right, forward and up, from two names such as -y, x."""
    if len(names) == 2 and all(name in _AXES for name in names):
        right, forward = (_AXES[name] for name in names)
        if not right @ forward:
            return np.array([right, forward, np.cross(right, forward)])
    raise UserError(
        f"`plane` is {','.join(names)!r}, but must name two axes of the arm's base: the wearer's "
        "right, then forward, as in -y,x."
    )


def length(vector: np.ndarray) -> float:
    return float(vector @ vector) ** 0.5


def limited(vector: np.ndarray, longest: float) -> np.ndarray:
    """Shortened as a whole, so that its direction survives."""
    if (largest := np.abs(vector).max()) > longest:  # First, so that its square cannot overflow.
        vector = vector / largest * longest
    size = length(vector)
    return vector * (longest / size) if size > longest else vector
