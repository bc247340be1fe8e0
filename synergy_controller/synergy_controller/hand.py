"""A tendon-driven hand as its hand file and URDF describe it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from emg_runtime.documents import schema as doc
from emg_runtime.documents.files import robot_file
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError

_POSTURE = doc.list_of(doc.NUMBER, 1)
_VECTOR = doc.list_of(doc.NUMBER, 3) | {"maxItems": 3}
_SEAT = doc.record(dict.fromkeys(["centre", "approach", "across", "up"], _VECTOR))
_SCHEMA = doc.record(
    {
        "urdf": doc.TEXT,
        "joints": doc.list_of(doc.TEXT, 1) | {"uniqueItems": True},
        "pulley_radius": doc.POSITIVE,
        "stiffness": doc.record({"min": doc.POSITIVE, "max": doc.POSITIVE}),
        "tendons": doc.map_of(doc.map_of(doc.NUMBER)) | {"minProperties": 1},
        "relaxed": _POSTURE,
        "grasps": doc.map_of(doc.record({"open": _POSTURE, "closed": _POSTURE}, {"seat": _SEAT})),
    },
    {"pretension": doc.POSITIVE},
)


@dataclass(frozen=True)
class Synergy:
    """θ = origin + direction σ."""

    origin: np.ndarray
    direction: np.ndarray


@dataclass(frozen=True)
class Seat:
    """Where a grasp takes an object, in the frame of the URDF's root link."""

    centre: np.ndarray  # Of a small object. A larger one lies farther along `approach`.
    approach: np.ndarray  # The way that the hand moves to reach it.
    across: np.ndarray  # The way that the fingers squeeze, at right angles to `up`.
    up: np.ndarray


@dataclass(frozen=True)
class Hand:
    urdf: Path
    joints: list[str]
    motors: list[str]
    lower: np.ndarray
    upper: np.ndarray
    speed: np.ndarray
    tendon_map: np.ndarray  # H, (motors, joints): motor angle per joint angle.
    pulley_radius: float
    stiffness_range: tuple[float, float]
    least_torque: float  # That keeps a tendon taut. 0: the motors also push.
    synergies: dict[str, Synergy]  # The empty name is the relaxed hand.
    seats: dict[str, Seat]  # Of the grasps that state one.

    @cached_property
    def pretension(self) -> np.ndarray:
        """The smallest motor torques that keep every tendon taut and turn no joint."""
        if not self.least_torque:
            return np.zeros(len(self.motors))
        return self.least_torque * _balance(self.tendon_map)[0]

    def motor_stiffness(self, xi: float) -> np.ndarray:
        """The diagonal of K_m."""
        low, high = self.stiffness_range
        return np.full(len(self.motors), low + (high - low) * xi)

    def joint_stiffness(self, xi: float) -> np.ndarray:
        """K_J = Hᵀ K_m H."""
        return self.tendon_map.T @ (self.motor_stiffness(xi)[:, None] * self.tendon_map)


def load_hand(name: str) -> Hand:
    """`name` is a shipped hand, or the path of a hand file."""
    path = robot_file(name, ".yaml")
    file = doc.load_document(path, "hand", 1, _SCHEMA)
    urdf = path.parent / file["urdf"]
    robot, names = Robot.load(urdf), file["joints"]
    driven = {it.name: it for it in robot.joints.values() if it.kind != "fixed" and not it.mimic}
    for joint in names:
        if joint not in driven or not driven[joint].velocity > 0:
            raise UserError(
                f"{path} names the joint {joint!r}, but {urdf.name} has no such driven joint with "
                f"a velocity limit. It has: {', '.join(driven)}."
            )
    lower, upper, speed = np.array(
        [(driven[it].lower, driven[it].upper, driven[it].velocity) for it in names]
    ).T

    def posture(place: str, angles: list[float]) -> np.ndarray:
        if len(angles) != len(names):
            raise UserError(f"{path}: {place} has {len(angles)} angles for {len(names)} joints.")
        for joint, angle, low, high in zip(names, angles, lower, upper, strict=True):
            if not low <= angle <= high:
                raise UserError(
                    f"{path}: {place} puts {joint} at {angle:g}, outside its limits in the URDF "
                    f"({low:g} to {high:g})."
                )
        return np.array(angles, float)

    synergies = {"": Synergy(posture("relaxed", file["relaxed"]), np.zeros(len(names)))}
    for grasp, ends in file["grasps"].items():
        opened, closed = (posture(f"{grasp}.{end}", ends[end]) for end in ("open", "closed"))
        synergies[grasp] = Synergy(opened, closed - opened)
    stiffness = (float(file["stiffness"]["min"]), float(file["stiffness"]["max"]))
    if stiffness[0] > stiffness[1]:
        raise UserError(f"{path}: stiffness.min is above stiffness.max. Swap them.")
    tendon_map = _tendon_map(path, file)
    if "pretension" in file and not _can_be_taut(tendon_map):
        raise UserError(
            f"{path}: the tendons cannot all be taut at once, so some joint has no antagonist. "
            "Add one, or remove `pretension` if the motors also push."
        )
    return Hand(
        urdf=urdf,
        joints=names,
        motors=list(file["tendons"]),
        lower=lower,
        upper=upper,
        speed=speed,
        tendon_map=tendon_map,
        pulley_radius=file["pulley_radius"],
        stiffness_range=stiffness,
        least_torque=file.get("pretension", 0) * file["pulley_radius"],
        synergies=synergies,
        seats={
            grasp: _seat(f"{path}: {grasp}.seat", about["seat"])
            for grasp, about in file["grasps"].items()
            if "seat" in about
        },
    )


def _seat(place: str, given: dict[str, list[float]]) -> Seat:
    approach, across, up = (np.array(given[key], float) for key in ("approach", "across", "up"))
    across = np.cross(up, np.cross(across, up))
    if not (approach.any() and across.any()):
        raise UserError(
            f"{place} needs three directions that are not zero, with `across` not along `up`."
        )
    directions = (it / np.linalg.norm(it) for it in (approach, across, up))
    return Seat(np.array(given["centre"], float), *directions)


def _tendon_map(path: Path, file: dict[str, Any]) -> np.ndarray:
    joints = file["joints"]
    for tendon, arms in file["tendons"].items():
        if unknown := [joint for joint in arms if joint not in joints]:
            raise UserError(
                f"{path}: tendon {tendon} names {unknown[0]!r}, which is not in joints."
            )
    arms = np.array([[it.get(joint, 0.0) for joint in joints] for it in file["tendons"].values()])
    if (rank := np.linalg.matrix_rank(arms)) < len(joints):
        raise UserError(
            f"{path}: the tendons control only {rank} of {len(joints)} degrees of freedom. "
            "Give each joint a tendon that moves it independently."
        )
    return arms / file["pulley_radius"]


def _can_be_taut(tendon_map: np.ndarray) -> bool:
    # Equal torques, less the part that turns a joint, mostly settle it and spare loading scipy.
    equal = np.ones(len(tendon_map))
    balanced = equal - tendon_map @ np.linalg.lstsq(tendon_map, equal, rcond=None)[0]
    return bool(balanced.min() > 1e-3 or _balance(tendon_map)[1] <= 1e-6)


def _balance(tendon_map: np.ndarray) -> tuple[np.ndarray, float]:
    """The smallest torques, each at least 1, for which Hᵀ τ = 0, and by how much they miss."""
    from scipy.optimize import nnls

    extra, residual = nnls(tendon_map.T, -tendon_map.sum(axis=0))
    return 1 + extra, residual
