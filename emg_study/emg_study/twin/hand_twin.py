"""A hand, its carrier and one object in MuJoCo. Only contact and friction hold the object."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from emg_study.pick_sequence import Layout, pick_pose, shifted
from emg_study.twin.hand_model import carrier_joints, hand_spec, pull_directions, set_contact
from emg_study.twin.model import TIMESTEP, compile_spec, load_mujoco
from emg_study.twin.objects import Item
from emg_study.twin.placement import Solid, place, stands_for
from synergy_controller.hand import Hand
from synergy_controller.sim_motors import usable_goals

_OBJECT = "myoros_object"
_SOFT_CONTACT = (-8000.0, -100.0)  # Stiffness and damping, per unit of mass.
_STAND_FRICTION = (0.5, 0.002, 0.001)


class Touch(NamedTuple):
    grip_force: float = 0.0  # N: half the sum of the hand's normal forces on the object.
    supported: bool = False  # Something other than the hand touches it.
    height: float = 0.0  # m above where it stood.


class HandTwin:
    """Takes the goals that the servos take. The carrier is a stiff, position-controlled arm."""

    def __init__(self, hand: Hand, carrier: Path, start: np.ndarray) -> None:
        self._mujoco, self.hand, self._carrier = load_mujoco(), hand, carrier
        self.carrier_joints = carrier_joints(carrier)
        self.names = self.carrier_joints + hand.joints
        self.stands: list[Solid] = []
        self._solid: Solid | None = None
        self._owed = 0.0
        self._adopt(hand_spec(hand, carrier))
        relaxed = hand.synergies[""].origin
        self._pose(np.concatenate([start, relaxed]))
        self.data.act[:] = start
        self.carry(start)
        self.command(hand.tendon_map @ relaxed, hand.motor_stiffness(0.0))

    @property
    def positions(self) -> np.ndarray:
        """Of the joints in `names`."""
        return self.data.qpos[self._places]

    @property
    def tensions(self) -> np.ndarray:
        """N in each tendon."""
        return self.data.actuator_force[len(self.carrier_joints) :] / self.hand.pulley_radius

    @property
    def solid(self) -> Solid | None:
        """The object, where it is now."""
        if not self._solid:
            return None
        body, pose = self.data.body(_OBJECT), np.eye(4)
        pose[:3, :3], pose[:3, 3] = body.xmat.reshape(3, 3), body.xpos
        return self._solid._replace(pose=pose)

    def carry(self, positions: np.ndarray) -> None:
        self.data.ctrl[: len(positions)] = positions

    def command(self, positions: np.ndarray, stiffness: np.ndarray) -> bool:
        """τ = pretension + K_m (θ_ref − θ), never below 0. Unusable goals return False."""
        if not usable_goals(self.hand, positions, stiffness):
            return False
        self._goals = positions, stiffness
        directions, tendons = pull_directions(self.hand), slice(len(self.carrier_joints), None)
        gains = np.tile(stiffness.clip(*self.hand.stiffness_range), len(directions))
        self.model.actuator_gainprm[tendons, 0] = gains
        self.model.actuator_biasprm[tendons, 0] = np.tile(self.hand.pretension, len(directions))
        self.model.actuator_biasprm[tendons, 1] = -gains
        self.data.ctrl[tendons] = np.outer(directions, positions).ravel()
        return True

    def advance(self, seconds: float) -> None:
        steps, self._owed = divmod(self._owed + seconds, TIMESTEP)
        if steps:
            self._mujoco.mj_step(self.model, self.data, int(steps))

    def present(self, item: Item, grasp: str, layout: Layout, offset: Any = 0.0) -> None:
        """Replace the object: stand `item` where this grasp will come for it, off by `offset`."""
        hand_pose = shifted(pick_pose(self.hand.seats[grasp], layout), offset)
        solid = place(self.hand, grasp, item, hand_pose)
        self.furnish(item, solid, stands_for(solid, layout.shift))

    def furnish(self, item: Item, solid: Solid, stands: list[Solid]) -> None:
        """Replace the object and what it stands on. The floor lies under the first stand."""
        mujoco, self._solid, self.stands = self._mujoco, solid, stands
        spec = hand_spec(self.hand, self._carrier)
        body = spec.worldbody.add_body(name=_OBJECT)
        solid.set_pose(body)
        body.add_freejoint()
        geom = solid.add_to(body)
        geom.mass = item.mass
        set_contact(geom)
        if item.soft:
            geom.solref = _SOFT_CONTACT
        floor = spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_PLANE, size=(0, 0, 1))
        floor.pos[2] = self.stands[0].pose[2, 3] - self.stands[0].extent[2] / 2
        for stand in self.stands:
            stand.set_pose(stand.add_to(spec.worldbody))
        for geom in spec.worldbody.geoms:
            set_contact(geom)
            geom.priority, geom.friction = 1, _STAND_FRICTION
            geom.condim = 6 if item.shape == "sphere" else 3  # Or a ball would roll for ever.
        # The floor only catches what is dropped.
        floor.contype, floor.conaffinity, body.geoms[0].conaffinity = 2, 0, 3
        before, moving = self.data, self.model.nv - (6 if self.model.nq > self.model.nv else 0)
        self._adopt(spec)
        self.data.qpos[:moving], self.data.qvel[:moving] = (
            before.qpos[:moving],
            before.qvel[:moving],
        )
        self.data.act[:], self.data.ctrl[:] = before.act, before.ctrl
        self.command(*self._goals)
        mujoco.mj_forward(self.model, self.data)

    def touch(self) -> Touch:
        if not self._solid:
            return Touch()
        body, contacts = self.data.body(_OBJECT), self.data.contact
        bodies = self.model.geom_bodyid[contacts.geom]
        active = (bodies == body.id).any(axis=1) & (contacts.efc_address >= 0)
        outside = (bodies == 0).any(axis=1)
        normal = self.data.efc_force[contacts.efc_address[active & ~outside]]
        height = body.xpos[2] - self._solid.pose[2, 3]
        return Touch(float(normal.sum() / 2), bool((active & outside).any()), float(height))

    def _adopt(self, spec: Any) -> None:
        self.model, self.data = compile_spec(spec)
        self._places = [self.model.joint(name).qposadr[0] for name in self.names]

    def _pose(self, positions: np.ndarray) -> None:
        model, data = self.model, self.data
        data.qpos[self._places] = positions
        for follower, leader, rule in zip(
            model.eq_obj1id, model.eq_obj2id, model.eq_data, strict=True
        ):
            data.qpos[follower] = rule[0] + rule[1] * data.qpos[leader]
        self._mujoco.mj_forward(model, data)
