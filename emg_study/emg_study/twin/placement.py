"""Where an object and its stands go, so that a grasp finds the object."""

from typing import Any, NamedTuple

import numpy as np

from arm_controller.poses import quaternion_of
from emg_runtime.documents.urdf import Robot
from emg_study.pick_sequence import shifted
from emg_study.twin.model import compile_spec, load_mujoco, robot_spec
from emg_study.twin.objects import Item
from synergy_controller.hand import Hand

_CLEARANCE = 0.004
_DEPTHS = np.arange(0.3, -0.001, -0.002)
_STAND_MARGIN, _LOWEST_STAND = 0.03, 0.01
_SET_DOWN = np.array([0, 0, 0.012])  # A stiff arm must not press a sagging object into its stand.


class Solid(NamedTuple):
    shape: str  # box, cylinder or sphere.
    extent: np.ndarray  # Its whole size along its own x, y and z.
    pose: np.ndarray

    def add_to(self, body: Any) -> Any:
        """A geom of this shape and size, at the body's origin."""
        x, y, z = self.extent / 2
        kind = getattr(load_mujoco().mjtGeom, f"mjGEOM_{self.shape.upper()}")
        return body.add_geom(type=kind, size=(x, z, 0) if self.shape == "cylinder" else (x, y, z))

    def set_pose(self, element: Any) -> None:
        element.pos, element.quat = self.pose[:3, 3], np.roll(quaternion_of(self.pose), 1)


def place(hand: Hand, grasp: str, item: Item, hand_pose: np.ndarray) -> Solid:
    """Upright, with its thinnest side across, and as deep in the open hand as it goes freely."""
    seat, mujoco = hand.seats[grasp], load_mujoco()
    if item.shape == "box":
        longest, middle, thinnest = item.size
        from_above = abs(seat.approach @ seat.up) > 0.7
        extent = (thinnest, longest, middle) if from_above else (thinnest, middle, longest)
    else:
        extent = (item.size[-1], item.size[-1], item.size[0])
    pose = np.eye(4)
    pose[:3, :3] = np.array([seat.across, np.cross(seat.up, seat.across), seat.up]).T
    solid = Solid(item.shape, np.array(extent), pose)

    spec = robot_spec(hand.urdf.read_bytes())
    body = spec.worldbody.add_body(mocap=True)
    solid.set_pose(body)
    solid.add_to(body)
    model, data = compile_spec(spec)
    opened = dict(zip(hand.joints, hand.synergies[grasp].origin, strict=True))
    for joint in Robot.load(hand.urdf).joints.values():
        if joint.kind != "fixed":
            leader, multiplier, offset = joint.mimic or (joint.name, 1.0, 0.0)
            data.joint(joint.name).qpos = multiplier * opened.get(leader, 0.0) + offset
    probe, reached = model.ngeom - 1, _DEPTHS[0]
    for depth in _DEPTHS:
        data.mocap_pos[0] = seat.centre + depth * seat.approach
        mujoco.mj_kinematics(model, data)
        gaps = (mujoco.mj_geomDistance(model, data, probe, it, 0.01, None) for it in range(probe))
        if min(gaps, default=1.0) < _CLEARANCE:
            break
        reached = depth
    return solid._replace(pose=hand_pose @ shifted(pose, seat.centre + reached * seat.approach))


def stands_for(solid: Solid, shift: np.ndarray) -> list[Solid]:
    """One under the object, and one in the release area. Both rise from the floor."""
    top = solid.pose[2, 3] - solid.extent[2] / 2
    footprint = solid.extent[:2] * (0.3 if solid.shape == "sphere" else 1) + _STAND_MARGIN
    height = max(top, _LOWEST_STAND)
    pose = shifted(solid.pose, np.array([0, 0, -(solid.extent[2] + height) / 2]))
    stand = Solid("box", np.append(footprint, height), pose)
    return [stand, stand._replace(pose=shifted(pose, shift - _SET_DOWN))]
