"""An arm with a parallel gripper in MuJoCo, over a table with a cube on it."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from arm_controller.chain import Chain
from arm_controller.teleop import JAW
from emg_runtime.documents.files import robot_file
from emg_runtime.errors import UserError
from emg_study.twin.model import TIMESTEP, compile_spec, load_mujoco, robot_spec
from synergy_controller.mounting import mount

CUBE, TABLE = np.full(3, 0.04), np.array([0.5, 0.6, 0.02])  # Sizes, in m.
_CUBE_FROM_TOOL = np.array([0.06, -0.08, -0.23])
_ARM_GAINS, _JAW_GAINS = (3000.0, 150.0), (600.0, 20.0)  # Stiffness and damping.
_ROTOR_INERTIA = 0.4


class TableTop:
    """The joints are position servos within the URDF's efforts. Only the jaws touch things."""

    def __init__(self, urdf: Path, chain: Chain, joints: np.ndarray) -> None:
        self._mujoco = mujoco = load_mujoco()
        robot = ElementTree.fromstring(mount(urdf, robot_file("jaws", ".urdf")))
        for link in robot.findall("link"):
            if link.get("name") in chain.robot.link_poses({}):
                link[:] = [part for part in link if part.tag != "collision"]
        spec = robot_spec(ElementTree.tostring(robot))
        for body in spec.bodies[1:]:
            body.gravcomp = 1.0
        for name in [*chain.names, JAW]:
            stiffness, damping = _JAW_GAINS if name == JAW else _ARM_GAINS
            spec.joint(name).armature = _ROTOR_INERTIA
            servo = spec.add_actuator(target=name, trntype=mujoco.mjtTrn.mjTRN_JOINT)
            servo.biastype = mujoco.mjtBias.mjBIAS_AFFINE
            servo.gainprm[0], servo.biasprm[1:3] = stiffness, (-stiffness, -damping)
        start, box = chain.forward(joints)[:3, 3] + _CUBE_FROM_TOOL, mujoco.mjtGeom.mjGEOM_BOX
        self.table = start - [0, 0, (CUBE[2] + TABLE[2]) / 2]
        spec.worldbody.add_geom(type=box, size=TABLE / 2, pos=self.table)
        cube = spec.worldbody.add_body(name="cube", pos=start)
        cube.add_freejoint()
        cube.add_geom(type=box, size=CUBE / 2, mass=0.1)
        self._model, self._data = compile_spec(spec)
        self._places = [self._model.joint(name).qposadr[0] for name in [*chain.names, JAW]]
        self._data.qpos[self._places] = self._data.ctrl[:] = [*joints, 0.0]
        mujoco.mj_forward(self._model, self._data)
        self._owed = 0.0

    @property
    def cube(self) -> tuple[np.ndarray, np.ndarray]:
        """Its centre, and its quaternion as w, x, y, z."""
        body = self._data.body("cube")
        return body.xpos.copy(), body.xquat.copy()

    def advance(self, goal: np.ndarray, seconds: float) -> np.ndarray:
        """Goals and result are the arm's joints, and then the jaw."""
        steps = round((self._owed + seconds) / TIMESTEP)
        self._owed += seconds - steps * TIMESTEP
        self._data.ctrl[:] = goal
        if steps > 0:
            self._mujoco.mj_step(self._model, self._data, steps)
        if self._data.warning.number.any():
            raise UserError("The twin became unstable. Check the masses in the arm's URDF.")
        return self._data.qpos[self._places]
