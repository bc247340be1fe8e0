"""The joints and shapes of a URDF, and where its links are for given joint positions."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy.spatial.transform import Rotation

from emg_runtime.errors import UserError


@dataclass(frozen=True)
class Joint:
    name: str
    kind: str
    parent: str
    child: str
    origin: np.ndarray  # 4 × 4, from the child at rest to the parent.
    axis: np.ndarray
    lower: float
    upper: float
    velocity: float
    effort: float
    mimic: tuple[str, float, float] | None  # The joint that it follows, multiplier, offset.


@dataclass(frozen=True)
class Shape:
    link: str
    kind: str  # box (x, y, z), cylinder (radius, length), sphere (radius) or mesh ().
    size: tuple[float, ...]
    origin: np.ndarray
    rgba: tuple[float, ...] | None


class Robot:
    """`joints` has parents before children."""

    def __init__(self, text: str | bytes, name: str = "The URDF") -> None:
        try:
            root = ElementTree.fromstring(text)
            joints = [_joint(element) for element in root.findall("joint")]
            links = {link.attrib["name"] for link in root.findall("link")}
            (self.root,) = links - {joint.child for joint in joints}
            self.visuals, self.collisions = _shapes(root, "visual"), _shapes(root, "collision")
        except (ElementTree.ParseError, KeyError, ValueError, IndexError) as error:
            raise UserError(
                f"{name} is not a valid URDF ({error}). Try check_urdf on it."
            ) from error
        self.joints: dict[str, Joint] = {}
        reached = [self.root]
        for link in reached:
            for joint in joints:
                if joint.parent == link and joint.child not in reached:
                    self.joints[joint.name] = joint
                    reached.append(joint.child)

    @classmethod
    def load(cls, path: Path) -> "Robot":
        try:
            return cls(path.read_bytes(), str(path))
        except OSError as error:
            raise UserError(f"Cannot read the URDF {path}: {error.strerror}.") from error

    def link_poses(self, positions: Mapping[str, float]) -> dict[str, np.ndarray]:
        """Each link's 4 × 4 pose in the root link. A joint that is not named is at 0."""
        poses = {self.root: np.eye(4)}
        for joint in self.joints.values():
            leader, multiplier, offset = joint.mimic or (joint.name, 1.0, 0.0)
            position = multiplier * positions.get(leader, 0.0) + offset
            motion = np.eye(4)
            if joint.kind == "prismatic":
                motion[:3, 3] = joint.axis * position
            elif joint.kind != "fixed":
                motion[:3, :3] = rotation(joint.axis, position)
            poses[joint.child] = poses[joint.parent] @ joint.origin @ motion
        return poses


def rotation(axis: np.ndarray, angle: float) -> np.ndarray:
    return Rotation.from_rotvec(np.multiply(axis, angle)).as_matrix()


def _attributes(element: ElementTree.Element, path: str) -> dict[str, str]:
    found = element.find(path)
    return {} if found is None else found.attrib


def _numbers(text: str) -> tuple[float, ...]:
    return tuple(map(float, text.split()))


def _origin(element: ElementTree.Element) -> np.ndarray:
    given, pose = _attributes(element, "origin"), np.eye(4)
    pose[:3, :3] = Rotation.from_euler("xyz", _numbers(given.get("rpy", "0 0 0"))).as_matrix()
    pose[:3, 3] = _numbers(given.get("xyz", "0 0 0"))
    return pose


def _joint(element: ElementTree.Element) -> Joint:
    limit, mimic = _attributes(element, "limit"), _attributes(element, "mimic")
    axis = np.array(_numbers(_attributes(element, "axis").get("xyz", "1 0 0")))
    endless = element.attrib["type"] == "continuous"
    return Joint(
        name=element.attrib["name"],
        kind=element.attrib["type"],
        parent=_attributes(element, "parent")["link"],
        child=_attributes(element, "child")["link"],
        origin=_origin(element),
        axis=axis / (np.linalg.norm(axis) or 1),
        lower=-np.inf if endless else float(limit.get("lower", 0)),
        upper=np.inf if endless else float(limit.get("upper", 0)),
        velocity=float(limit.get("velocity", 0)),
        effort=float(limit.get("effort", 0)),
        mimic=(mimic["joint"], float(mimic.get("multiplier", 1)), float(mimic.get("offset", 0)))
        if mimic
        else None,
    )


def _shapes(root: ElementTree.Element, tag: str) -> list[Shape]:
    named = {
        it.get("name"): _attributes(it, "color").get("rgba") for it in root.findall("material")
    }
    shapes = []
    for link in root.findall("link"):
        for element in link.findall(tag):
            geometry = element.findall("geometry/*")[0]
            size = " ".join(geometry.get(key, "") for key in ("size", "radius", "length"))
            colour = _attributes(element, "material/color").get("rgba")
            colour = colour or named.get(_attributes(element, "material").get("name"))
            rgba = _numbers(colour) if colour else None
            origin = _origin(element)
            shapes.append(Shape(link.attrib["name"], geometry.tag, _numbers(size), origin, rgba))
    return shapes
