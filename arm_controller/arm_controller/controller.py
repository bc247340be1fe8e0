"""Moves an arm's tool at a velocity or to a pose, inside joint, speed and workspace limits."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arm_controller.chain import Chain
from arm_controller.poses import length, limited, moved, plane_axes, pose_error
from emg_runtime.errors import UserError
from emg_runtime.settings import setting

_LONGEST_STEP = 0.02  # Seconds. A longer one is cut up, so that each is nearly linear.
_FARTHEST = 1e6
_JOINT_MARGIN = 0.02  # rad: a real arm's own guard trips at the limit itself.
# The Jacobian's smallest singular value: damp below the first, go no deeper than the second.
_DAMP_BELOW, _SINGULAR, _DAMPING = 0.05, 0.02, 0.02
_SHIFT_TOLERANCE, _TURN_TOLERANCE = 1e-4, 1e-3  # m and rad off the plane and the orientation.
_SOLVED, _ITERATIONS, _HALVINGS = 1e-5, 5, 3
_STRIDE = 0.05  # Of a rehearsal, in metres and radians.
_POSE_GAIN, _POSTURE_GAIN = 6.0, 3.0  # Per second; per metre or radian that the tool travels.


@dataclass(frozen=True)
class ArmSettings:
    max_speed: float = setting(0.25, "Of the tool, in m/s.", (0.001, 2))
    max_turn_speed: float = setting(1.0, "Of the tool towards a pose, in rad/s.", (0.001, 4))
    acceleration: float = setting(2.0, "Of the tool, in m/s². A stop is at once.", (0.01, 50))
    joint_speed: float = setting(0.5, "Share of the URDF's speed limits to use.", (0.01, 1))
    plane: list[str] = setting(["-y", "x"], "The base's axes to the wearer's right and forward.")
    workspace: list[float] = setting(
        [-0.35, 0.35, -0.35, 0.35, -0.35, 0.35],
        "Lowest and highest x, y and z of the tool, in metres from where it starts.",
        (-10, 10),
    )


class _State(NamedTuple):
    joints: np.ndarray
    pose: np.ndarray
    jacobian: np.ndarray
    dexterity: float  # The Jacobian's smallest singular value.


class ArmController:
    """Each step is checked by forward kinematics before it is taken, so no input can take the
    tool off its plane or out of bounds: it slows down or stands instead, and `limit` says why."""

    def __init__(self, chain: Chain, joints: np.ndarray, settings: ArmSettings | None = None):
        self.chain, self.settings = chain, settings or ArmSettings()
        self.axes, box = check_settings(self.settings)
        self.restart(joints)
        self._lowest, self._highest = self.pose[:3, 3] + box.T
        margin = _JOINT_MARGIN * np.minimum(chain.upper - chain.lower, 1)
        self._lower, self._upper = chain.lower + margin, chain.upper - margin
        self._speeds = chain.speeds * self.settings.joint_speed

    @property
    def joints(self) -> np.ndarray:
        return self._state.joints

    @property
    def pose(self) -> np.ndarray:
        return self._state.pose

    def restart(self, joints: np.ndarray) -> None:
        """Stand at these joints, with the plane through their pose. The workspace stays."""
        self._state = self._at(np.array(joints, float))
        self._goal, self._posture = self.pose, self.joints
        self.hold()

    def hold(self) -> None:
        self._twist, self.velocity, self.limit = np.zeros(6), np.zeros_like(self.joints), ""

    def follow_velocity(self, velocity: np.ndarray, seconds: float) -> np.ndarray:
        """Move in the plane at a fixed orientation. `velocity` is x, y, z in m/s."""
        wanted = np.zeros(6)
        if np.isfinite(velocity).all():
            flat = self.axes[:2]
            wanted[:3] = limited(flat @ velocity, self.settings.max_speed) @ flat
        else:
            self.hold()
        for step in self._steps(seconds):
            self._advance(wanted, step, in_plane=True)
        return self.joints

    def follow_pose(self, goal: np.ndarray, seconds: float) -> np.ndarray:
        """Move straight to a pose. The plane and the orientation go along."""
        if not (np.abs(goal) < _FARTHEST).all():
            return self.follow_velocity(np.full(3, np.nan), seconds)
        for step in self._steps(seconds):
            error = pose_error(goal, self._goal)
            braking = (self.settings.acceleration * length(error[:3])) ** 0.5
            shift = limited(_POSE_GAIN * error[:3], min(self.settings.max_speed, braking))
            turn = limited(_POSE_GAIN * error[3:], self.settings.max_turn_speed)
            self._advance(np.concatenate([shift, turn]), step, in_plane=False)
        return self.joints

    def rehearse(self, goal: np.ndarray) -> bool:
        """Jump along the straight way to a pose. False where a limit, speed aside, forbids it."""
        start = self.pose
        way = pose_error(goal, start)
        if (goal[:3, 3] < self._lowest).any() or (goal[:3, 3] > self._highest).any():
            return False
        count = int(length(way) / _STRIDE) + 1
        for step in range(1, count + 1):
            pose = moved(start, way * step / count)
            state = self._solve(pose, length(way) / count)
            if state.dexterity < 1.5 * _SINGULAR or length(pose_error(pose, state.pose)) > 1e-3:
                return False
            self._state, self._goal = state, pose
        return True

    def _steps(self, seconds: float) -> list[float]:
        if not 0 < seconds < np.inf:
            return []
        count = int(np.ceil(seconds / _LONGEST_STEP))
        return [seconds / count] * count

    def _advance(self, wanted: np.ndarray, seconds: float, in_plane: bool) -> None:
        if in_plane:  # Nothing of a move to a pose may carry over.
            flat = self.axes[:2]
            self._twist = np.concatenate([(flat @ self._twist[:3]) @ flat, np.zeros(3)])
        most = self.settings.acceleration * seconds
        self._twist[:3] += limited(wanted[:3] - self._twist[:3], most)
        self._twist[3:] += limited(wanted[3:] - self._twist[3:], 4 * most)
        here, free = self._goal[:3, 3], self._twist[:3] * seconds
        shift = np.clip(free, *self._room(here))
        self.limit = "the edge of the workspace" if (shift != free).any() else ""
        change, before = np.concatenate([shift, self._twist[3:] * seconds]), self.joints
        taken = self._take(change, seconds) if length(change) > 1e-9 else 1.0
        self._twist = change * taken / seconds
        self.velocity = (self.joints - before) / seconds

    def _room(self, here: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From outside the workspace, every way but further out is open."""
        inset = 2 * _SHIFT_TOLERANCE
        return (
            np.minimum(self._lowest + inset - here, 0),
            np.maximum(self._highest - inset - here, 0),
        )

    def _take(self, change: np.ndarray, seconds: float) -> float:
        """Make as much of the change as the joints allow, and return that share."""
        share = 1.0
        for _ in range(_HALVINGS + 1):
            goal = moved(self._goal, change * share)
            state = self._solve(goal, length(change) * share)
            haste = (np.abs(state.joints - self.joints) / (self._speeds * seconds)).max()
            error = pose_error(goal, state.pose)
            if haste > 1:
                self.limit, share = "a joint's speed", share * min(0.95 / haste, 0.9)
            elif state.dexterity < min(_SINGULAR, self._state.dexterity - 1e-9):
                self.limit, share = "the end of its reach", share / 2
            elif length(error[:3]) > _SHIFT_TOLERANCE or length(error[3:]) > _TURN_TOLERANCE:
                stopped = ((state.joints <= self._lower) | (state.joints >= self._upper)).any()
                self.limit = "a joint's range" if stopped else "the end of its reach"
                share /= 2
            else:
                self._state, self._goal = state, goal
                return share
        return 0.0

    def _solve(self, goal: np.ndarray, travel: float) -> _State:
        state = self._state
        lower, upper = np.minimum(self._lower, state.joints), np.maximum(self._upper, state.joints)
        # Spare joints drift back to the first posture, but only while the tool moves.
        drift = min(_POSTURE_GAIN * travel, 1) * (self._posture - state.joints)
        error = pose_error(goal, state.pose)
        for _ in range(_ITERATIONS):
            free = np.ones(len(drift), bool)
            damping = _DAMPING**2 * max(1 - (state.dexterity / _DAMP_BELOW) ** 2, 0)
            while True:  # A joint at its limit leaves the work to the others.
                jacobian = state.jacobian * free
                step = drift * free + damped_solve(jacobian, error - jacobian @ drift, damping)
                blocked = np.where(step > 0, state.joints >= upper, state.joints <= lower)
                if not (blocked & free).any():
                    break
                free &= ~blocked
            state = self._at(np.clip(state.joints + step, lower, upper))
            missed, error, drift = length(error), pose_error(goal, state.pose), 0 * drift
            if not _SOLVED < length(error) < 0.9 * missed:
                break
        return state

    def _at(self, joints: np.ndarray) -> _State:
        pose, jacobian = self.chain.pose_and_jacobian(joints)
        return _State(joints, pose, jacobian, np.linalg.svd(jacobian, compute_uv=False)[-1])


def damped_solve(jacobian: np.ndarray, change: np.ndarray, damping: float) -> np.ndarray:
    """The smallest joint step for a change of the tool, by damped least squares."""
    square = jacobian @ jacobian.T
    square.flat[:: len(square) + 1] += damping + 1e-9
    return np.linalg.solve(square, change) @ jacobian


def check_settings(settings: ArmSettings) -> tuple[np.ndarray, np.ndarray]:
    """The plane's axes, and the workspace as a lowest and a highest offset for each axis."""
    box = np.array(settings.workspace, float)
    if box.shape != (6,) or (box[::2] > 0).any() or (box[1::2] < 0).any():
        raise UserError(
            "`workspace` needs six offsets from the tool's start, which must lie inside it: "
            "lowest x, highest x, and so for y and z, as in -0.3,0.3,-0.3,0.3,0,0.1."
        )
    return plane_axes(settings.plane), box.reshape(3, 2)
