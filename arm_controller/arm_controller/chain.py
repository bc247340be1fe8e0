"""The kinematics of any serial chain of a URDF. Poses are 4 × 4, in the URDF's root link."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from emg_runtime.documents.description import describe_named
from emg_runtime.documents.urdf import Joint, Robot
from emg_runtime.errors import UserError

_MOVING = ("revolute", "continuous", "prismatic")
_UNSTATED_SPEED = 1.0  # A continuous joint needs no <limit>.
# Of a seven-joint arm like the LWR 4: the flange points down, half a metre along x.
_READY = (0.0, -0.45, 0.0, 1.75, 0.0, 2.2 - np.pi, -np.pi / 2)
_READY_POSE = np.array(
    [[0.0, -1.0, 0.0, 0.49], [-1.0, 0.0, 0.0, 0.0], [0.0, 0.0, -1.0, 0.36], [0.0, 0.0, 0.0, 1.0]]
)


class Chain:
    """From the root link to `tip`; by default, to where the arm ends or branches into fingers."""

    def __init__(self, robot: Robot, tip: str = "") -> None:
        self.robot, self.tip = robot, tip or robot.end_of_arm()
        joints: list[Joint] = []
        origins, fixed = [], np.eye(4)
        for joint in _joints_to(robot, self.tip):
            fixed = fixed @ joint.origin
            if joint.kind != "fixed":
                _check(joint)
                joints.append(joint)
                origins.append(fixed)
                fixed = np.eye(4)
        if not joints:
            raise UserError(
                f"No joint moves the link {self.tip!r}. Set `tip` to the link at the arm's end."
            )
        self.names = [joint.name for joint in joints]
        self.lower = np.array([joint.lower for joint in joints])
        self.upper = np.array([joint.upper for joint in joints])
        self.speeds = np.array([joint.velocity or _UNSTATED_SPEED for joint in joints])
        self.efforts = np.array([joint.effort or np.inf for joint in joints])
        self._axes = np.array([joint.axis for joint in joints])
        self._slides = np.array([joint.kind == "prismatic" for joint in joints])
        self._tool = fixed
        # A joint's motion is I + a G + b G², with G its generator: Rodrigues' formula.
        generators = np.zeros((len(joints), 4, 4))
        for generator, axis, slides in zip(generators, self._axes, self._slides, strict=True):
            if slides:
                generator[:3, 3] = axis
            else:
                generator[:3, :3] = np.cross(np.eye(3), axis)
        self._origins = np.array(origins)
        self._first = self._origins @ generators
        self._second = self._first @ generators

    @classmethod
    def load(cls, urdf: str | Path = "lwr4", tip: str = "") -> "Chain":
        return cls(Robot.load(urdf_path(urdf)), tip)

    def forward(self, joints: np.ndarray) -> np.ndarray:
        return self._frames(joints)[-1] @ self._tool

    def pose_and_jacobian(self, joints: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The Jacobian's rows are the tip's linear, then angular velocity."""
        frames = self._frames(joints)
        pose = frames[-1] @ self._tool
        axes = (frames[:, :3, :3] @ self._axes[:, :, None])[:, :, 0].T
        (x, y, z), (a, b, c) = axes, (pose[:3, 3] - frames[:, :3, 3]).T
        jacobian = np.array([y * c - z * b, z * a - x * c, x * b - y * a, x, y, z])
        if self._slides.any():
            jacobian[:3, self._slides], jacobian[3:, self._slides] = axes[:, self._slides], 0
        return pose, jacobian

    def pick(self, names: Sequence[str], values: Sequence[float]) -> np.ndarray | None:
        """This chain's values out of a message's, by name. None unless all are there and finite."""
        given = dict(zip(names, values, strict=False))
        picked = np.array([given.get(name, np.nan) for name in self.names])
        return picked if np.isfinite(picked).all() else None

    def posture(self, given: Sequence[float] = ()) -> np.ndarray:
        """`given`, checked; or, if it is empty, a bent posture for a simulated arm to start in."""
        if not len(given):
            bent = _READY if len(self.names) == len(_READY) else np.resize([0.3, -1, 1.3], 64)
            margin = 0.1 * np.minimum(self.upper - self.lower, 1)
            joints = np.clip(bent[: len(self.names)], self.lower + margin, self.upper - margin)
            pose = self.forward(joints)
            ready = len(joints) < 6 or (pose[2, 2] < -0.99 and pose[0, 3] > 0)
            return joints if ready else self._facing_down(joints)
        joints = np.array(given, float)
        if len(joints) != len(self.names) or not self.within_limits(joints):
            raise UserError(
                f"`start` needs a position inside its limits for each of: {', '.join(self.names)}."
            )
        return joints

    def within_limits(self, joints: np.ndarray) -> bool:
        return bool(((self.lower <= joints) & (joints <= self.upper)).all())

    def _facing_down(self, otherwise: np.ndarray) -> np.ndarray:
        """Where _READY has the LWR 4's tool, with the elbow high and room in every joint."""
        from scipy.optimize import least_squares

        low, high = np.maximum(self.lower, -4.0), np.minimum(self.upper, 4.0)
        middle, half = (low + high) / 2, (high - low) / 2
        reach = np.linalg.norm(self._origins[1:, :3, 3], axis=1).sum()
        goal = _READY_POSE.copy()
        goal[:3, 3] *= min(reach / 0.75, 1.0)

        def error(joints: np.ndarray) -> np.ndarray:
            return np.r_[(self.forward(joints) - goal)[:3].ravel(), 0.02 * (joints - middle) / half]

        def merit(joints: np.ndarray) -> float:
            height = self._frames(joints)[2:-2, 2, 3].mean()
            return float(
                height - 0.3 * np.abs((joints - middle) / half).max() - 0.1 * abs(joints[0])
            )

        seeds = middle + half * np.random.default_rng(0).uniform(-0.6, 0.6, (12, len(low)))
        bounds = (middle - 0.9 * half, middle + 0.9 * half)
        found = [least_squares(error, it, bounds=bounds, max_nfev=30).x for it in seeds]
        exact = [it for it in found if np.abs(error(it)[:12]).max() < 0.02]
        return max(exact, key=merit, default=otherwise)

    def _frames(self, joints: np.ndarray) -> np.ndarray:
        first = np.where(self._slides, joints, np.sin(joints))[:, None, None]
        second = (1 - np.cos(joints))[:, None, None]
        frames = self._origins + first * self._first + second * self._second
        for index in range(1, len(frames)):
            frames[index] = frames[index - 1] @ frames[index]
        return frames


def urdf_path(urdf: str | Path) -> Path:
    """The plain URDF of a shipped robot's name, or of a description with its xacro arguments."""
    return describe_named(urdf).urdf


def _check(joint: Joint) -> None:
    if joint.kind not in _MOVING or joint.mimic:
        kind = "follows another" if joint.mimic else f"is {joint.kind}"
        raise UserError(
            f"The joint {joint.name} {kind}, but an arm's joints must be driven and revolute, "
            "continuous or prismatic. Set `tip` to a link before it."
        )
    numbers = [*joint.origin.ravel(), *joint.axis, joint.velocity]
    sound = np.isfinite(numbers).all() and joint.axis.any() and joint.velocity >= 0
    if not (sound and joint.lower < joint.upper):
        raise UserError(f"The joint {joint.name} has no range, axis or speed. Correct the URDF.")


def _joints_to(robot: Robot, tip: str) -> list[Joint]:
    above = {joint.child: joint for joint in robot.joints.values()}
    if tip not in above and tip != robot.root:
        raise UserError(f"The URDF has no link {tip!r}. Set `tip` to one of: {', '.join(above)}.")
    path = []
    while tip != robot.root:
        path.append(above[tip])
        tip = above[tip].parent
    return path[::-1]
