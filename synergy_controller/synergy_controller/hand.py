"""A hand as its hand file and its description give it."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from emg_runtime.documents import schema as doc
from emg_runtime.documents.description import Description, describe
from emg_runtime.documents.files import robot_file
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError

VERSION = 2
_NAME = {"type": ["string", "integer"]}  # YAML reads a joint called 0 as a number.
_BY_JOINT = {"type": "object", "additionalProperties": doc.NUMBER}
_POSTURE = _BY_JOINT | doc.list_of(doc.NUMBER, 1) | {"type": ["object", "array"]}
_VECTOR = doc.list_of(doc.NUMBER, 3) | {"maxItems": 3}
_SEAT = doc.record(dict.fromkeys(["centre", "approach", "across", "up"], _VECTOR))
_GRASP = doc.record({"open": _POSTURE, "closed": _POSTURE}, {"seat": _SEAT, "gesture": doc.TEXT})
_SCHEMA = doc.record(
    {
        "urdf": doc.TEXT,
        "joints": doc.list_of(_NAME, 1) | {"uniqueItems": True},
        "stiffness": doc.record({"min": doc.POSITIVE, "max": doc.POSITIVE}),
        "relaxed": _POSTURE,
        "grasps": doc.map_of(_GRASP),
    },
    {
        "arguments": doc.map_of({"type": ["string", "number", "boolean"]}),
        "packages": doc.map_of(doc.TEXT),
        "speed": doc.POSITIVE,
        "tendons": doc.map_of(_BY_JOINT) | {"minProperties": 1},
        "pulley_radius": doc.POSITIVE,
        "pretension": doc.POSITIVE,
    },
) | {"dependencies": {"tendons": ["pulley_radius"], "pretension": ["tendons"]}}
SLIDE = 0.025  # m of a sliding joint that count as 1 rad, so that speeds and gains carry over.
_ROUNDING = 1e-3  # A posture written with three decimals may pass a limit by this much.
_USUAL_GESTURES = {
    "tripodal": "three_fingers",
    **dict.fromkeys(("pinch", "ulnar", "parallel"), "pinch"),
    **dict.fromkeys(("power", "cylindrical"), "fist"),
}
_GESTURES = ("fist", "pinch", "three_fingers", "flexion", "extension")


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
    urdf: Path  # Plain, with absolute mesh paths.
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
    selection: dict[str, str]  # The grasp that each gesture selects, unless a rig says otherwise.
    geared: bool  # Each joint has its own motor, and there are no tendons.
    radians: np.ndarray  # For each joint, what counts as 1 rad: 1, or SLIDE.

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
    document = doc.read_yaml(path, "hand")
    file = doc.check_document(document, str(path), "hand", VERSION, _SCHEMA)
    urdf = description_of(path, file).urdf
    driven, names = Robot.load(urdf).driven, [str(it) for it in file["joints"]]
    for joint in names:
        if joint not in driven or not (driven[joint].velocity > 0 or "speed" in file):
            raise UserError(
                f"{path} names the joint {joint!r}, but {urdf.name} has no such driven joint with "
                f"a velocity limit. It has: {', '.join(driven)}."
            )
    lower, upper, speed = np.array(
        [(driven[it].lower, driven[it].upper, driven[it].velocity) for it in names]
    ).T
    radians = np.array([SLIDE if driven[it].kind == "prismatic" else 1.0 for it in names])
    speed = np.minimum(np.where(speed > 0, speed, np.inf), file.get("speed", np.inf) * radians)

    def posture(place: str, angles: Any, otherwise: np.ndarray) -> np.ndarray:
        if isinstance(angles, dict):
            named = _by_joint(f"{path}: {place}", angles, names)
            angles = [named.get(*it) for it in zip(names, otherwise, strict=True)]
        if len(angles) != len(names):
            raise UserError(f"{path}: {place} has {len(angles)} angles for {len(names)} joints.")
        for joint, angle, low, high in zip(names, angles, lower, upper, strict=True):
            if not low - _ROUNDING <= angle <= high + _ROUNDING:
                raise UserError(
                    f"{path}: {place} puts {joint} at {angle:g}, outside its limits in the URDF "
                    f"({low:g} to {high:g})."
                )
        return np.array(angles, float).clip(lower, upper)

    relaxed = posture("relaxed", file["relaxed"], np.zeros(len(names)).clip(lower, upper))
    synergies = {"": Synergy(relaxed, np.zeros(len(names)))}
    for grasp, ends in file["grasps"].items():
        opened = posture(f"{grasp}.open", ends["open"], relaxed)
        closed = posture(f"{grasp}.closed", ends["closed"], opened)
        synergies[grasp] = Synergy(opened, closed - opened)
    stiffness = (float(file["stiffness"]["min"]), float(file["stiffness"]["max"]))
    if stiffness[0] > stiffness[1]:
        raise UserError(f"{path}: stiffness.min is above stiffness.max. Swap them.")
    geared = "tendons" not in file
    tendon_map = np.diag(1 / radians) if geared else _tendon_map(path, file, names)
    # With fewer motors than joints, each motor must still do something of its own.
    needed = len(names) if document["version"] == 1 else min(tendon_map.shape)
    if (rank := np.linalg.matrix_rank(tendon_map)) < needed or not tendon_map.any(axis=0).all():
        raise UserError(
            f"{path}: the tendons control only {rank} of {len(names)} degrees of freedom. "
            "Give each joint a tendon, and each tendon a movement of its own."
        )
    pulley_radius = file.get("pulley_radius", 1.0)
    if "pretension" in file and not _can_be_taut(tendon_map):
        raise UserError(
            f"{path}: the tendons cannot all be taut at once, so some joint has no antagonist. "
            "Add one, or remove `pretension` if the motors also push."
        )
    return Hand(
        urdf=urdf,
        joints=names,
        motors=list(file.get("tendons", names)),
        lower=lower,
        upper=upper,
        speed=speed,
        tendon_map=tendon_map,
        pulley_radius=pulley_radius,
        stiffness_range=stiffness,
        least_torque=file.get("pretension", 0) * pulley_radius,
        synergies=synergies,
        seats={
            grasp: _seat(f"{path}: {grasp}.seat", about["seat"])
            for grasp, about in file["grasps"].items()
            if "seat" in about
        },
        selection=_selection(path, file["grasps"]),
        geared=geared,
        radians=radians,
    )


def description_of(path: Path, file: dict[str, Any]) -> Description:
    """The description that a robot's file names. Its paths start from that file's folder."""

    def place(name: str) -> str:
        return name if "://" in name else str(path.parent / Path(name).expanduser())

    arguments = {
        key: str(it).lower() if isinstance(it, bool) else str(it)
        for key, it in file.get("arguments", {}).items()
    }
    packages = {name: place(it) for name, it in file.get("packages", {}).items()}
    try:
        return describe(place(file["urdf"]), arguments, packages)
    except UserError as error:
        if not file["urdf"].startswith("package://"):
            raise
        raise UserError(
            f"{error} Or point a copy of the hand file at your own: "
            f"myoros hand new YOUR/{Path(file['urdf']).name} --tuned {path} -o my_hand.yaml"
        ) from error


def _selection(path: Path, grasps: dict[str, Any]) -> dict[str, str]:
    """A grasp that states no gesture gets the usual one, a free one, or one of its own name."""
    chosen: dict[str, str] = {}
    for grasp, about in grasps.items():
        if "gesture" in about and chosen.setdefault(about["gesture"], grasp) != grasp:
            raise UserError(f"{path}: two grasps have the gesture {about['gesture']}. Change one.")
    for grasp, gesture in _USUAL_GESTURES.items():
        if grasp in grasps and grasp not in chosen.values():
            chosen.setdefault(gesture, grasp)
    for grasp in grasps:
        if grasp not in chosen.values():
            chosen[next((it for it in _GESTURES if it not in chosen), grasp)] = grasp
    return chosen


def _by_joint(place: str, values: dict[Any, float], joints: list[str]) -> dict[str, float]:
    named = {str(joint): it for joint, it in values.items()}
    if unknown := [joint for joint in named if joint not in joints]:
        raise UserError(f"{place} names {unknown[0]!r}, which is not in joints.")
    return named


def _seat(place: str, given: dict[str, list[float]]) -> Seat:
    approach, across, up = (np.array(given[key], float) for key in ("approach", "across", "up"))
    across = np.cross(up, np.cross(across, up))
    if not (approach.any() and across.any()):
        raise UserError(
            f"{place} needs three directions that are not zero, with `across` not along `up`."
        )
    directions = (it / np.linalg.norm(it) for it in (approach, across, up))
    return Seat(np.array(given["centre"], float), *directions)


def _tendon_map(path: Path, file: dict[str, Any], joints: list[str]) -> np.ndarray:
    rows = [_by_joint(f"{path}: tendon {key}", it, joints) for key, it in file["tendons"].items()]
    return (
        np.array([[it.get(joint, 0.0) for joint in joints] for it in rows]) / file["pulley_radius"]
    )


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
