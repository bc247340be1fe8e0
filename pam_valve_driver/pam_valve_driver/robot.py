"""A robot of McKibben muscles, as its robot file and URDF describe it. Pressures are in bar."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emg_runtime.documents import schema as doc
from emg_runtime.documents.files import robot_file
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from pam_valve_driver.curve import Curve

KIND, VERSION = "muscles", 1
PASCALS_PER_BAR = 1e5
_NUMBERS = doc.list_of(doc.NUMBER, 1)
_SCHEMA = doc.record(
    {
        "urdf": doc.TEXT,
        "curve": doc.record({"coefficients": _NUMBERS, "highest": doc.POSITIVE}),
        "stiffness": doc.record({"passive": doc.POSITIVE, "per_bar": doc.POSITIVE}),
        "max_pressure": doc.POSITIVE,
        "slew": doc.POSITIVE,
        "lag": doc.POSITIVE,
        "joints": doc.map_of(
            doc.record(
                {"muscles": doc.list_of(doc.TEXT, 1) | {"maxItems": 2}},
                {"pulley_radius": doc.POSITIVE, "contraction": doc.POSITIVE},
            )
        )
        | {"minProperties": 1},
        "targets": doc.map_of(
            doc.record(
                {}, {"position": _NUMBERS, "pressures": _NUMBERS, "cocontraction": doc.SHARE}
            )
        )
        | {"minProperties": 1},
    }
)


class Joint(NamedTuple):
    """One muscle that pulls it along, or a pair round a pulley, whose first turns it forward."""

    name: str
    muscles: list[int]
    arms: np.ndarray  # Each muscle's contraction per unit of the joint's position.
    contraction: float  # Of each muscle at position 0.


class Pose(NamedTuple):
    contraction: np.ndarray  # m, of each muscle.
    position: np.ndarray  # Of each joint.
    stiffness: np.ndarray


@dataclass(frozen=True)
class MuscleRobot:
    """Each muscle is a spring whose free length follows the curve, and that carries no load."""

    urdf: Path
    muscles: list[str]
    joints: list[Joint]
    curve: Curve
    spring: tuple[float, float]  # N/m with no pressure, and N/m per bar.
    max_pressure: float
    slew: float
    lag: float
    targets: dict[str, np.ndarray]

    def pose(self, pressures: np.ndarray) -> Pose:
        """Where the pulls balance."""
        free, springs = self.curve.contraction(pressures), self._spring(pressures)
        contraction, positions, stiffnesses = np.empty(len(free)), [], []
        for _, own, arms, middle in self.joints:
            stiffnesses.append(springs[own] @ np.square(arms))
            positions.append((springs[own] * (free[own] - middle)) @ arms / stiffnesses[-1])
            contraction[own] = np.minimum(middle + arms * positions[-1], free[own])
        return Pose(contraction, np.array(positions), np.array(stiffnesses))

    def pressures(self, positions: Sequence[float], cocontraction: float = 0.0) -> np.ndarray:
        """From 0, where a pair is just taut, to 1, where one of it is at the largest pressure."""
        grid, result = self.curve.pressures, np.empty(len(self.muscles))
        free, springs = self.curve.contraction(grid), self._spring(grid)
        stroke = self.curve.contraction(self.max_pressure)
        for (name, own, arms, middle), position in zip(self.joints, positions, strict=True):
            wanted = middle + arms * position
            if wanted.min() < -1e-9 or wanted.max() > stroke + 1e-9:
                raise UserError(
                    f"{name} at {position:g} needs {1000 * wanted.min():.1f} to "
                    f"{1000 * wanted.max():.1f} mm, but the muscle gives 0 to "
                    f"{1000 * stroke:.1f} mm up to {self.max_pressure:g} bar"
                )
            most = self._spring(self.max_pressure) * (stroke - wanted.max())
            tension = cocontraction * most if len(own) == 2 else 0.0
            result[own] = np.interp(wanted, free - tension / springs, grid)
        return result

    def safe_pressures(self, given: Sequence[float]) -> np.ndarray:
        """From one value for all, or one for each muscle."""
        if len(given) not in (1, len(self.muscles)) or not (
            0 <= min(given) <= max(given) <= self.max_pressure
        ):
            raise UserError(
                f"safe_pressure must be from 0 to {self.max_pressure:g} bar: one value, or one for "
                f"each of {', '.join(self.muscles)}."
            )
        return np.broadcast_to(np.array(given, float), len(self.muscles)).copy()

    def toward(self, now: np.ndarray, goal: np.ndarray, seconds: float) -> np.ndarray:
        """One step within the limits, whatever the goal. All arrive together."""
        if np.shape(goal) != now.shape or not np.isfinite(goal).all() or not seconds > 0:
            return now
        goal = np.clip(goal, 0, self.max_pressure)
        farthest, step = np.abs(goal - now).max(), self.slew * seconds
        return goal if farthest <= step else now + (goal - now) * (step / farthest)

    def _spring(self, pressures: Any) -> Any:
        return self.spring[0] + self.spring[1] * pressures


def load_robot(name: str, cocontraction: float | None = None) -> MuscleRobot:
    """`name` is a shipped robot or a file. `cocontraction` replaces that of every target."""
    return build_robot(*read_robot_file(name), cocontraction)


def read_robot_file(name: str) -> tuple[Path, dict[str, Any]]:
    path = robot_file(name, ".yaml")
    return path, doc.load_document(path, KIND, VERSION, _SCHEMA)


def build_robot(
    path: Path, file: dict[str, Any], cocontraction: float | None = None
) -> MuscleRobot:
    curve = Curve(tuple(file["curve"]["coefficients"]), file["curve"]["highest"])
    if not curve.rises:
        raise UserError(
            f"{path}: the curve does not rise all the way to {curve.highest:g} bar. Lower "
            "curve.highest, or fit it again: myoros muscle CSV -o FILE"
        )
    if file["max_pressure"] > curve.highest:
        raise UserError(
            f"{path}: max_pressure is above the {curve.highest:g} bar up to which the curve was "
            "measured. Lower it."
        )
    urdf = path.parent / file["urdf"]
    described = Robot.load(urdf).joints
    muscles: list[str] = []
    joints = []
    for name, about in file["joints"].items():
        if name not in described:
            raise UserError(f"{path} names the joint {name!r}, which {urdf.name} does not have.")
        joints.append(_joint(path, name, about, len(muscles)))
        muscles += about["muscles"]
    if len(set(muscles)) < len(muscles):
        raise UserError(f"{path} names a muscle twice. Give each its own name.")
    robot = MuscleRobot(
        urdf=urdf,
        muscles=muscles,
        joints=joints,
        curve=curve,
        spring=(file["stiffness"]["passive"], file["stiffness"]["per_bar"]),
        max_pressure=float(file["max_pressure"]),
        slew=file["slew"],
        lag=file["lag"],
        targets={},
    )
    targets = {}
    for name, about in file["targets"].items():
        try:
            targets[name] = _target(robot, about, cocontraction)
            for joint, position in zip(joints, robot.pose(targets[name]).position, strict=True):
                limits = described[joint.name]
                if not limits.lower - 1e-6 <= position <= limits.upper + 1e-6:
                    raise UserError(f"{joint.name} at {position:.3g} is past its URDF limits")
        except UserError as error:
            raise UserError(f"{path}, target {name}: {error}. Correct it there.") from None
    return replace(robot, targets=targets)


def _joint(path: Path, name: str, about: dict[str, Any], first: int) -> Joint:
    if len(about["muscles"]) == 1:
        return Joint(name, [first], np.ones(1), 0.0)
    if not {"pulley_radius", "contraction"} <= set(about):
        raise UserError(f"{path}: the pair at {name} needs pulley_radius and contraction, in m.")
    arms = about["pulley_radius"] * np.array([1.0, -1.0])
    return Joint(name, [first, first + 1], arms, about["contraction"])


def _target(robot: MuscleRobot, about: dict[str, Any], cocontraction: float | None) -> np.ndarray:
    if ("position" in about) == ("pressures" in about):
        raise UserError("it needs either `position` or `pressures`")
    share = about.get("cocontraction") if cocontraction is None else cocontraction
    if "position" in about:
        if len(about["position"]) != len(robot.joints):
            raise UserError(f"it needs a position for each of {len(robot.joints)} joints")
        return robot.pressures(about["position"], share or 0.0)
    given = np.array(about["pressures"], float)
    if len(given) != len(robot.muscles) or given.min() < 0 or given.max() > robot.max_pressure:
        raise UserError(
            f"it needs {len(robot.muscles)} pressures from 0 to {robot.max_pressure:g} bar"
        )
    return given if share is None else robot.pressures(robot.pose(given).position.tolist(), share)
