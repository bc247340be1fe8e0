"""Finds a hand's fingers and the way that they close, from its geometry and never from names."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from emg_runtime.documents.meshes import read_mesh
from emg_runtime.documents.urdf import Joint, Robot, Shape
from emg_runtime.errors import UserError

Posture = dict[str, float]
_PARALLEL = 0.8  # Cosine between two axes that bend a finger in one plane.
_LOPSIDED = 1.3  # A joint with this much more room on one side closes to that side.
_PAD = 0.8  # How far along its last link a finger touches.


@dataclass(frozen=True)
class Finger:
    chain: list[Joint]  # The moving joints from the palm to the tip, mimics too.
    pad: np.ndarray  # Where it touches, in the frame of the last joint's link.

    @property
    def joints(self) -> list[str]:
        """The driven joints that move it."""
        return list(dict.fromkeys(it.mimic[0] if it.mimic else it.name for it in self.chain))

    def tip(self, poses: dict[str, np.ndarray]) -> np.ndarray:
        pose = poses[self.chain[-1].child]
        return pose[:3, :3] @ self.pad + pose[:3, 3]

    def base(self, poses: dict[str, np.ndarray]) -> np.ndarray:
        return poses[self.chain[0].child][:3, 3]


def find_fingers(robot: Robot) -> list[Finger]:
    """One for each branch of moving joints. Joints before a branching are an arm, a wrist or a
    palm that folds."""

    def next_joints(link: str) -> list[Joint]:
        below = [it for it in robot.joints.values() if it.parent == link]
        return [j for it in below for j in (next_joints(it.child) if it.kind == "fixed" else [it])]

    def longest(joint: Joint) -> list[Joint]:
        return [joint, *max(map(longest, next_joints(joint.child)), key=len, default=[])]

    def branches(joint: Joint) -> list[list[Joint]]:
        onward = [chain for it in next_joints(joint.child) for chain in branches(it)]
        with_motors = [chain for chain in onward if not all(it.mimic for it in chain)]
        return with_motors if len(with_motors) > 1 else [longest(joint)]

    firsts = next_joints(robot.root)
    while len(firsts) == 1 and (onward := next_joints(firsts[0].child)):
        firsts = onward
    if not firsts:
        raise UserError("The description has no moving joint, so it is no hand. Check the file.")
    chains = [chain for it in firsts for chain in branches(it)]
    # A linkage's strut is a branch too, but a longer one that the same motor moves is the finger.
    fingers = [Finger(chain, _pad(robot, chain[-1])) for chain in chains]
    return [
        finger
        for finger in fingers
        if not any(
            it.joints == finger.joints and len(it.chain) > len(finger.chain) for it in fingers
        )
        or sum(len(it.chain) > len(finger.chain) for it in fingers) < 2
    ]


def travel(joint: Joint) -> tuple[float, float]:
    """Its limits. An endless joint is given a quarter turn each way."""
    return (joint.lower, joint.upper) if np.isfinite(joint.lower) else (-np.pi / 2, np.pi / 2)


def straight(robot: Robot) -> Posture:
    """Each driven joint as near to 0 as it goes."""
    return {it.name: float(np.clip(0, *travel(it))) for it in robot.driven.values()}


def tip_motion(robot: Robot, finger: Finger, posture: Posture, way: Posture) -> np.ndarray:
    """The unit vector along which the tip starts as the joints move by `way`."""
    moved = posture | {name: posture[name] + 1e-3 * it for name, it in way.items()}
    return unit(finger.tip(robot.link_poses(moved)) - finger.tip(robot.link_poses(posture)))


def flexion(robot: Robot, finger: Finger, fingers: list[Finger]) -> Posture:
    """How far each joint that curls the finger can go from straight, with its sign."""
    rest = straight(robot)
    poses = robot.link_poses(rest)
    axes = {it.name: poses[it.child][:3, :3] @ it.axis for it in finger.chain}
    last = axes[finger.chain[-1].name]
    bending = [it for it in finger.chain if abs(axes[it.name] @ last) > _PARALLEL]
    names = dict.fromkeys(it.mimic[0] if it.mimic else it.name for it in bending)
    centre = np.mean([(it.tip(poses) + it.base(poses)) / 2 for it in fingers], axis=0)
    way = {}
    for name in names:
        back, forth = (limit - rest[name] for limit in travel(robot.joints[name]))
        if max(forth, -back) > _LOPSIDED * min(forth, -back):
            forwards = forth > -back
        else:
            inward = centre - finger.tip(poses)
            forwards = tip_motion(robot, finger, rest, {name: 1.0}) @ inward > 0
        way[name] = forth if forwards else back
    return way


def find_thumb(robot: Robot, fingers: list[Finger]) -> Finger:
    """The finger that stands, points and closes least like the others."""
    rest = straight(robot)
    poses = robot.link_poses(rest)
    size = max(np.linalg.norm(it.tip(poses) - it.base(poses)) for it in fingers)
    traits = np.array(
        [
            [
                *tip_motion(robot, it, rest, flexion(robot, it, fingers)),
                *unit(it.tip(poses) - it.base(poses)),
                *it.base(poses) / size,
            ]
            for it in fingers
        ]
    )
    return fingers[int(np.linalg.norm(traits[:, None] - traits, axis=2).sum(axis=1).argmax())]


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / (np.linalg.norm(vector) or 1.0)


def _pad(robot: Robot, last: Joint) -> np.ndarray:
    poses, rigid = robot.link_poses({}), [last.child]
    for link in rigid:
        rigid += [it.child for it in robot.joints.values() if it.parent == link]
    local = {it: np.linalg.inv(poses[last.child]) @ poses[it] for it in rigid}
    shapes = [it for it in robot.collisions if it.link in local]
    shapes = shapes or [it for it in robot.visuals if it.link in local]
    clouds = [np.array([pose[:3, 3] for pose in local.values()])] if not shapes else []
    for shape in shapes:
        pose = local[shape.link] @ shape.origin
        clouds.append(_corners(shape) @ pose[:3, :3].T + pose[:3, 3])
    points = np.concatenate(clouds)
    reach = np.linalg.norm(points, axis=1)
    if reach.max() < 1e-4:  # Nothing tells the last link's length: take the one before it.
        return 0.6 * last.origin[:3, :3].T @ last.origin[:3, 3]
    end = points[reach >= _PAD * reach.max()]
    return (end.min(axis=0) + end.max(axis=0)) / 2


def _corners(shape: Shape) -> np.ndarray:
    if shape.kind == "mesh":
        return read_mesh(shape.file)[0] * shape.size
    if shape.kind == "box":
        half = np.array(shape.size) / 2
    else:
        inside = shape.size[0] / 2
        half = np.array([inside, inside, shape.size[1] / 2 if len(shape.size) > 1 else inside])
    return half * np.array(list(product((-1, 1), repeat=3)))
