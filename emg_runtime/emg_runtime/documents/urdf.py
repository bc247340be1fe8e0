"""The joints and shapes of a URDF, and where its links are for given joint positions."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from scipy.spatial.transform import Rotation

from emg_runtime.errors import UserError

# What makers call the tool's frame, where a last link also carries sensors' frames.
_FLANGES = ("tool0", "link_ee", "link8")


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
    kind: str  # box (x, y, z), cylinder (radius, length), sphere (radius) or mesh (scale).
    size: tuple[float, ...]
    origin: np.ndarray
    rgba: tuple[float, ...] | None
    file: str = ""  # Of a mesh.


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
        self.joints = {key: self._led_directly(it, name) for key, it in self.joints.items()}

    @property
    def driven(self) -> dict[str, Joint]:
        """The joints that move, and follow no other."""
        return {key: it for key, it in self.joints.items() if it.kind != "fixed" and not it.mimic}

    def end_of_arm(self) -> str:
        """The link at which the chain from the root ends, or branches into fingers."""

        def below(link: str) -> list[Joint]:
            return [joint for joint in self.joints.values() if joint.parent == link]

        def moves(joint: Joint) -> bool:
            return joint.kind != "fixed" or any(map(moves, below(joint.child)))

        def is_flange(joint: Joint) -> bool:
            return joint.child.endswith(_FLANGES) or any(map(is_flange, below(joint.child)))

        link = self.root
        while True:
            joints = below(link)
            onward = list(filter(moves, joints)) or list(filter(is_flange, joints)) or joints
            if len(onward) != 1:
                return link
            link = onward[0].child

    def _led_directly(self, joint: Joint, name: str) -> Joint:
        """A mimic of a mimic follows the driven joint at the head of that line."""
        if not joint.mimic or joint.kind == "fixed":
            return replace(joint, mimic=None)
        leader, multiplier, offset = joint.mimic
        for _ in self.joints:
            if leader not in self.joints:
                break
            if not (above := self.joints[leader].mimic):
                return replace(joint, mimic=(leader, multiplier, offset))
            leader, multiplier, offset = (
                above[0],
                multiplier * above[1],
                multiplier * above[2] + offset,
            )
        raise UserError(f"{name}: the joint {joint.name} mimics no driven joint. Correct it.")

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
            if geometry.tag == "mesh":
                size = geometry.get("scale", "1 1 1")
            file = geometry.get("filename", "").removeprefix("file://")
            colour = _attributes(element, "material/color").get("rgba")
            colour = colour or named.get(_attributes(element, "material").get("name"))
            rgba = _numbers(colour) if colour else None
            origin = _origin(element)
            shapes.append(
                Shape(link.attrib["name"], geometry.tag, _numbers(size), origin, rgba, file)
            )
    return shapes
