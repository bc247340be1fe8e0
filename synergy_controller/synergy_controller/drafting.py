"""First grasps for any hand: the thumb, or the other jaw, is brought against the fingers."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from emg_runtime.documents.urdf import Robot
from synergy_controller import fingers as anatomy
from synergy_controller.fingers import Finger, Posture, travel, unit
from synergy_controller.hand import Seat

_ROOM = 0.085  # m that a small hand's thumb draws back, so that everyday objects fit.
_SMALL = 0.11  # m. A shorter finger opens fully.


class Grasp(NamedTuple):
    gesture: str
    opened: Posture
    closed: Posture
    seat: Seat


@dataclass(frozen=True)
class Style:
    """Lengths are shares of a finger's length."""

    gesture: str
    fingers: int  # How many close, from the thumb's side.
    from_above: bool
    curl: float = 0.5  # Of the outer joints, against the knuckle.
    aperture: float = 0.55  # How far the thumb draws back.
    squeeze: float = 0.06  # The share of their range that the fingers go on after they meet.
    depth: float = 0.1  # How far behind the pads the object lies.


STYLES = {
    "power": Style("fist", 9, False, curl=0.7, depth=0.15),
    "tripodal": Style("three_fingers", 2, True),
    "pinch": Style("pinch", 1, True),
}


class Draft(NamedTuple):
    fingers: list[Finger]  # A thumb comes first.
    relaxed: Posture
    grasps: dict[str, Grasp]


def draft_grasps(robot: Robot) -> Draft:
    """Find the fingers, and make a power grasp, a pinch and, with three fingers, a tripod.

    Raises
    ------
    UserError
        If no joint moves, or a mesh cannot be read.
    """
    fingers = anatomy.find_fingers(robot)
    driven = {name for it in fingers for name in it.joints}
    if len(fingers) == 1 or len(driven) == 1 or len(driven) == len(fingers) == 2:
        return _jaws(robot, fingers, sorted(driven))
    thumb = anatomy.find_thumb(robot, fingers)
    poses = robot.link_poses(anatomy.straight(robot))
    others = [it for it in fingers if it is not thumb]
    others.sort(key=lambda it: float(np.linalg.norm(it.tip(poses) - thumb.tip(poses))))
    grasps = {
        name: oppose(robot, thumb, others, style)
        for name, style in STYLES.items()
        if name != "tripodal" or len(others) > 1
    }
    return Draft([thumb, *others], grasps["power"].opened, grasps)


def oppose(robot: Robot, thumb: Finger, others: list[Finger], style: Style) -> Grasp:
    """The grasp in which the thumb meets the first one or two of the fingers that close."""
    rest, everyone = anatomy.straight(robot), [thumb, *others]
    closing = others[: style.fingers]
    facing = closing[:2]
    curl: Posture = {}
    for finger in closing:
        way = anatomy.flexion(robot, finger, everyone)
        curl |= {name: it * (style.curl if at else 1) for at, (name, it) in enumerate(way.items())}
    own = [it for it in thumb.joints if it not in curl]
    bend = anatomy.flexion(robot, thumb, everyone)
    low, high = np.array([travel(robot.joints[it]) for it in own]).reshape(-1, 2).T
    easy = np.array([rest[it] + 0.25 * bend[it] if it in bend else 0 for it in own])
    easy = np.where([it in bend for it in own], easy, (low + high) / 2)
    poses = robot.link_poses(rest)
    size = float(np.linalg.norm(facing[0].tip(poses) - facing[0].base(poses)))

    def posture(share: float, angles: np.ndarray) -> Posture:
        curled = {name: rest[name] + share * it for name, it in curl.items()}
        return rest | curled | dict(zip(own, angles.tolist(), strict=True))

    def pads(at: Posture) -> tuple[np.ndarray, np.ndarray]:
        poses = robot.link_poses(at)
        return thumb.tip(poses), np.mean([it.tip(poses) for it in facing], axis=0)

    def apart(values: np.ndarray) -> np.ndarray:
        one, other = pads(posture(values[0], values[1:]))
        return np.r_[(one - other) / size, 0.04 * (values[1:] - easy), 0.1 * (values[0] - 0.4)]

    met = least_squares(apart, np.r_[0.5, easy], bounds=(np.r_[0.1, low], np.r_[1, high])).x
    share, angles = met[0], met[1:]
    meeting = posture(share, angles)
    push = unit(sum(anatomy.tip_motion(robot, it, meeting, curl) for it in facing) + np.zeros(3))
    goal = pads(meeting)[0] + (style.aperture * size if size > _SMALL else min(_ROOM, size)) * push

    def drawn_back(values: np.ndarray) -> np.ndarray:
        return np.r_[(pads(posture(0, values))[0] - goal) / size, 0.08 * (values - angles)]

    wide = least_squares(drawn_back, angles, bounds=(low, high)).x if own else angles
    opened = posture(0.15 * share if size > _SMALL else 0.0, wide)
    closed = posture(min(share + style.squeeze, 1.0), angles)
    one, other = pads({name: (opened[name] + 2 * meeting[name]) / 3 for name in rest})
    centre, across = (one + other) / 2, unit(other - one)
    palm = (thumb.base(poses) + np.mean([it.base(poses) for it in facing], axis=0)) / 2
    downward = others[-1].base(poses) - others[0].base(poses)
    seat = _seat(centre, across, centre - palm, style.depth * size, style.from_above, -downward)
    return Grasp(style.gesture, opened, closed, seat)


def _jaws(robot: Robot, fingers: list[Finger], driven: list[str]) -> Draft:
    """A gripper is open where its pads are farthest apart, and closed where they first meet."""
    rest = anatomy.straight(robot)

    def tips(posture: Posture) -> np.ndarray:
        poses = robot.link_poses(posture)
        return np.array([it.tip(poses) for it in fingers])

    def gap(posture: Posture) -> float:
        if len(fingers) == 1:  # A single jaw lies against the fixed one at 0.
            return sum(abs(posture[it]) for it in driven)
        return float(tips(posture).std(axis=0).sum())

    def between(one: Posture, other: Posture, share: float) -> Posture:
        return {name: it + share * (other[name] - it) for name, it in one.items()}

    corners = product(*(travel(robot.joints[it]) for it in driven))
    ends = sorted((rest | dict(zip(driven, it, strict=True)) for it in corners), key=gap)
    opened = ends[-1]
    closed = min((between(opened, ends[0], it) for it in np.linspace(0, 1, 41)), key=gap)
    wide, shut = tips(opened), tips(closed)
    centre = tips(between(opened, closed, 0.6)).mean(axis=0)
    across = unit(wide[0] - shut[0])
    if len(fingers) > 1:
        across = unit(wide[0] - wide[np.linalg.norm(wide - wide[0], axis=1).argmax()])
    poses = robot.link_poses(opened)
    outward = centre - np.mean([it.base(poses) for it in fingers], axis=0)
    grasps = {
        name: Grasp(it.gesture, opened, closed, _seat(centre, across, outward, 0, it.from_above))
        for name, it in STYLES.items()
        if name != "tripodal"
    }
    return Draft(fingers, opened, grasps)


def _seat(
    centre: np.ndarray,
    across: np.ndarray,
    outward: np.ndarray,
    depth: float,
    from_above: bool,
    upward: np.ndarray | None = None,
) -> Seat:
    across = across if across.any() else np.array([1.0, 0, 0])
    approach = outward - across * (outward @ across)
    if np.linalg.norm(approach) < 1e-6:
        approach = np.cross(across, np.eye(3)[np.abs(across).argmin()])
    approach = unit(approach)
    side = np.cross(approach, across)
    side = -side if upward is not None and side @ upward < 0 else side
    return Seat(centre - depth * approach, approach, across, -approach if from_above else side)
