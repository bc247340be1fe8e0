"""A fingertip's compliance in m/N: as the model has it, and as a push in the twin finds it."""

import numpy as np

from emg_runtime.documents.urdf import Robot
from emg_study.twin.carriers import Stage
from emg_study.twin.hand_twin import HandTwin
from synergy_controller.hand import Hand

_PUSH = 0.05  # N: too little to slacken a tendon, after which K_J no longer holds.
_SETTLING_SECONDS, _NUDGE = 2.0, 1e-6


def predicted_compliance(
    hand: Hand, joints: np.ndarray, xi: float, link: str, point: np.ndarray
) -> np.ndarray:
    """J K_J⁻¹ Jᵀ at `point` in the frame of `link`. J comes from the URDF, not from MuJoCo."""
    robot = Robot.load(hand.urdf)

    def place(angles: np.ndarray) -> np.ndarray:
        pose = robot.link_poses(dict(zip(hand.joints, angles, strict=True)))[link]
        return pose[:3, :3] @ point + pose[:3, 3]

    nudges = _NUDGE * np.eye(len(joints))
    jacobian = np.array([place(joints + it) - place(joints - it) for it in nudges]).T / (2 * _NUDGE)
    return jacobian @ np.linalg.solve(hand.joint_stiffness(xi), jacobian.T)


def measured_compliance(
    hand: Hand, joints: np.ndarray, xi: float, link: str, point: np.ndarray
) -> np.ndarray:
    """How far the point gives when pushed either way along each axis, with gravity on."""
    stage = Stage()
    twin = HandTwin(hand, stage.urdf, stage.joints)
    twin.command(hand.tendon_map @ joints, hand.motor_stiffness(xi))
    body = twin.data.body(link)

    def place() -> np.ndarray:
        return body.xpos + body.xmat.reshape(3, 3) @ point

    def pushed(force: np.ndarray) -> np.ndarray:
        for _ in range(4):  # The force acts at the link's centre of mass, so its lever changes.
            body.xfrc_applied = np.concatenate([force, np.cross(place() - body.xipos, force)])
            twin.advance(_SETTLING_SECONDS / 4)
        return place()

    pushed(np.zeros(3))
    return np.array([pushed(it) - pushed(-it) for it in _PUSH * np.eye(3)]).T / (2 * _PUSH)


def compliance_error(hand: Hand, grasp: str, xi: float, link: str, point: np.ndarray) -> float:
    """The norm of the difference over that of the prediction, with the grasp half closed."""
    synergy = hand.synergies[grasp]
    case = hand, synergy.origin + synergy.direction / 2, xi, link, point
    predicted = predicted_compliance(*case)
    return float(np.linalg.norm(measured_compliance(*case) - predicted) / np.linalg.norm(predicted))
