"""A hand on its carrier as a MuJoCo model: tendons, servos and what may touch what."""

from pathlib import Path
from typing import Any

import numpy as np

from emg_runtime.documents.urdf import Robot
from emg_study.twin.model import load_mujoco, robot_spec
from synergy_controller.hand import Hand
from synergy_controller.mounting import mount, without_fingers
from synergy_controller.sim_motors import MOTOR_FRICTION

# Sliding; then twisting and rolling, in m, as of a pad that flattens a little.
FRICTION = (0.9, 0.004, 0.0005)
_MOTOR_INERTIA = 5e-4  # kg m², through the gears.
_CARRIER_STIFFNESS, _CARRIER_DAMPING, _CARRIER_INERTIA = 1e5, 1.5e3, 5.0
_CARRIER_SECONDS = 0.04  # Smooths goals that come in steps.
_NEVER = 1e6
_RETURN_SPRING = 0.1  # Of a motor's least stiffness.


def pull_directions(hand: Hand) -> tuple[int, ...]:
    """A motor with no pretension winds a loop: two tendons, one for each direction."""
    return (1,) if hand.pretension.any() else (1, -1)


def carrier_joints(carrier: Path) -> list[str]:
    return list(Robot(without_fingers(carrier)).driven)


def hand_spec(hand: Hand, carrier: Path) -> Any:
    """Its actuators are the carrier's joints, then the tendons. A tendon's gains start at 0."""
    mujoco, text, arm = load_mujoco(), mount(carrier, hand.urdf), Robot(without_fingers(carrier))
    spec = robot_spec(text)
    for link in [arm.root, *(joint.child for joint in arm.joints.values())]:
        for geom in list(spec.body(link).geoms):
            spec.delete(geom)
    affine = {"biastype": mujoco.mjtBias.mjBIAS_AFFINE}
    for name in arm.driven:
        joint = spec.joint(name)
        joint.armature, joint.actfrclimited = _CARRIER_INERTIA, mujoco.mjtLimited.mjLIMITED_FALSE
        servo = spec.add_actuator(target=name, trntype=mujoco.mjtTrn.mjTRN_JOINT, **affine)
        servo.dyntype, servo.dynprm[0] = mujoco.mjtDyn.mjDYN_FILTEREXACT, _CARRIER_SECONDS
        servo.gainprm[0] = _CARRIER_STIFFNESS
        servo.biasprm[:3] = 0, -_CARRIER_STIFFNESS, -_CARRIER_DAMPING
    for name, gearing in zip(hand.joints, np.square(hand.tendon_map).sum(axis=0), strict=True):
        joint = spec.joint(name)
        joint.armature += _MOTOR_INERTIA * gearing
        joint.damping[0] += MOTOR_FRICTION * gearing
        if len(hand.motors) < len(hand.joints):  # Return springs share out a tendon's travel.
            joint.stiffness[0] += _RETURN_SPRING * hand.stiffness_range[0]
            joint.springref = hand.synergies[""].origin[hand.joints.index(name)]
    for joint in Robot(text).joints.values():
        if joint.mimic and hand.geared:  # A weightless follower would give way under load.
            spec.joint(joint.name).armature += _MOTOR_INERTIA
    for direction in pull_directions(hand):
        for motor, row in zip(hand.motors, hand.tendon_map, strict=True):
            tendon = spec.add_tendon(name=f"{motor}{direction:+}")
            for column in np.flatnonzero(row):
                tendon.wrap_joint(hand.joints[column], direction * row[column])
            servo = spec.add_actuator(
                target=tendon.name, trntype=mujoco.mjtTrn.mjTRN_TENDON, **affine
            )
            servo.forcelimited, servo.forcerange = mujoco.mjtLimited.mjLIMITED_TRUE, (0, _NEVER)
    for geom in spec.geoms:
        set_contact(geom)
    # Neighbours in a finger overlap at their joint, also across a knuckle that has no shape.
    parents = {joint.child: joint.parent for joint in Robot(text).joints.values()}
    for link, parent in parents.items():
        while not spec.body(parent).geoms and parent in parents:
            parent = parents[parent]
        if spec.body(link).geoms and spec.body(parent).geoms:
            spec.add_exclude(bodyname1=parent, bodyname2=link)
    if any(it.kind == "mesh" for it in Robot.load(hand.urdf).collisions):
        # Hulls fill the hollows that a finger or a linkage folds into, so it would jam on itself.
        for geom in spec.geoms:
            geom.contype, geom.conaffinity = 1, 0
    return spec


def set_contact(geom: Any) -> None:
    geom.friction, geom.condim = FRICTION, 4
    geom.solref, geom.solimp[:2] = (0.008, 1), (0.95, 0.99)
