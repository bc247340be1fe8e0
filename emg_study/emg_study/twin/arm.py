"""An arm in MuJoCo under Cartesian impedance: its tool hangs on a spring from its goal."""

from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from arm_controller.chain import Chain
from arm_controller.poses import pose_error
from emg_runtime.errors import UserError
from emg_runtime.settings import setting
from emg_study.twin.model import TIMESTEP, compile_spec, load_mujoco, robot_spec

_ROTOR_INERTIA = 0.4  # kg m², seen through the gears. A URDF cannot state it.
_POSTURE_RATE = 10.0  # rad/s, at which spare joints return to their goals.
_STEPS_PER_MODEL = 5  # Inertia changes slowly, so the gains need not be worked out at each step.


@dataclass(frozen=True)
class Impedance:
    stiffness: float = setting(2000.0, "Of the tool, in N/m.", (10, 5000))
    turn_stiffness: float = setting(200.0, "Of the tool, in N m/rad.", (1, 300))
    damping: float = setting(0.7, "Share of critical damping.", (0.1, 1))


class ArmTwin:
    """τ = Jᵀ (K Δx + D Δẋ) + posture + gravity + inertia, within the URDF's torque limits.

    `wrench` is a force and a torque from outside on the tool.
    """

    def __init__(self, urdf: Path, chain: Chain, joints: np.ndarray, impedance: Impedance) -> None:
        self._mujoco, self._chain, self._damping = load_mujoco(), chain, impedance.damping
        robot = ElementTree.parse(urdf).getroot()
        for link in robot.findall("link"):  # Nothing is touched, so a lab's meshes are not needed.
            link[:] = [part for part in link if part.tag != "collision"]
        spec = robot_spec(ElementTree.tostring(robot))
        for name in chain.names:
            spec.joint(name).armature = _ROTOR_INERTIA
        self._model, self._data = compile_spec(spec)
        self._places = [self._model.joint(name).qposadr[0] for name in chain.names]
        self._freedoms = [self._model.joint(name).dofadr[0] for name in chain.names]
        self._stiffness = np.repeat([impedance.stiffness, impedance.turn_stiffness], 3)
        self._data.qpos[self._places] = joints
        self._mujoco.mj_forward(self._model, self._data)
        self._owed, self._steps, self._velocity = 0.0, 0, np.zeros(len(joints))
        self.wrench = np.zeros(6)

    @property
    def joints(self) -> np.ndarray:
        return self._data.qpos[self._places]

    def advance(self, goal: np.ndarray, velocity: np.ndarray, seconds: float) -> np.ndarray:
        """`goal` is where the joints are due after `seconds`, moving at `velocity`."""
        data, chain = self._data, self._chain
        self._owed += seconds
        acceleration = (velocity - self._velocity) / max(seconds, TIMESTEP)
        self._velocity = velocity
        while self._owed > TIMESTEP / 2:
            due = goal - velocity * self._owed
            pose, jacobian = chain.pose_and_jacobian(self.joints)
            if not self._steps % _STEPS_PER_MODEL:
                self._tune(jacobian)
            slip = velocity - data.qvel[self._freedoms]
            force = self._stiffness * pose_error(chain.forward(due), pose)
            force += self._dampers @ jacobian @ slip
            posture = _POSTURE_RATE * (_POSTURE_RATE * (due - self.joints) + 2 * slip)
            torque = force @ jacobian + self._spare @ posture + data.qfrc_bias[self._freedoms]
            torque += self._mass @ acceleration
            data.qfrc_applied[:] = data.qfrc_bias  # Joints beyond the tool float.
            data.qfrc_applied[self._freedoms] = (
                np.clip(torque, -chain.efforts, chain.efforts) + self.wrench @ jacobian
            )
            self._mujoco.mj_step(self._model, data)
            self._owed, self._steps = self._owed - TIMESTEP, self._steps + 1
        if data.warning.number.any():
            raise UserError(
                "The arm's twin became unstable. Lower its stiffness, or check the URDF."
            )
        return self.joints

    def _tune(self, jacobian: np.ndarray) -> None:
        """Damp each mode alike, and keep the posture's torques from pushing on the tool."""
        count = self._model.nv
        inverse = np.empty((count, count))
        self._mujoco.mj_solveM(self._model, self._data, inverse, np.eye(count))
        inverse = inverse[np.ix_(self._freedoms, self._freedoms)]
        values, vectors = np.linalg.eigh(jacobian @ inverse @ jacobian.T)
        masses = values / (values**2 + 1e-6)
        half = (vectors * np.sqrt(np.abs(masses))) @ vectors.T * np.sqrt(self._stiffness)
        self._dampers = self._damping * (half + half.T)
        inertia = (vectors * masses) @ vectors.T
        self._mass = np.linalg.inv(inverse)
        self._spare = self._mass - jacobian.T @ inertia @ jacobian
