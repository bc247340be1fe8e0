"""What moves a hand about in the twin: an unseen stage, or an arm under its own controller."""

import warnings

import numpy as np
from scipy.spatial.transform import Rotation

from arm_controller.chain import Chain, urdf_path
from arm_controller.controller import ArmController, ArmSettings
from emg_runtime.documents.files import robot_file
from emg_study.layouts import find_layouts
from emg_study.pick_sequence import Layout, PickSequence
from synergy_controller.hand import Hand


class Stage:
    def __init__(self) -> None:
        self.urdf = robot_file("stage", ".urdf")
        self.joints, self.pose = np.zeros(6), np.eye(4)

    def sequence(self, hand: Hand) -> PickSequence:
        layout = Layout(self.pose, np.array([0.0, -0.34, 0.26]), np.array([-0.2, 0.0, 0.0]))
        return PickSequence(hand, self.pose, dict.fromkeys(hand.seats, layout))

    def follow(self, pose: np.ndarray, seconds: float) -> None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # With two axes in line, any of the answers will do.
            angles = Rotation.from_matrix(pose[:3, :3]).as_euler("ZYX")
        angles -= 2 * np.pi * np.round((angles - self.joints[3:]) / (2 * np.pi))
        self.joints, self.pose = np.concatenate([pose[:3, 3], angles]), pose


class Arm:
    def __init__(self, urdf: str, settings: ArmSettings) -> None:
        self.urdf = urdf_path(urdf)
        chain = Chain.load(self.urdf)
        self._controller = ArmController(chain, chain.posture(), settings)
        self.joints, self.pose = self._controller.joints, self._controller.pose

    def sequence(self, hand: Hand) -> PickSequence:
        return PickSequence(hand, self.pose, find_layouts(hand, self._controller))

    def follow(self, pose: np.ndarray, seconds: float) -> None:
        self.joints, self.pose = self._controller.follow_pose(pose, seconds), self._controller.pose
