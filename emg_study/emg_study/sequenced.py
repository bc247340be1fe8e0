"""What the nodes that keep the pick sequence's time share."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np
from emg_msgs.msg import ArmCommand, Engagement, HandCommand

from arm_controller.chain import Chain
from arm_controller.controller import ArmController, ArmSettings
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import STREAM, TOPICS
from emg_runtime.safety.guarded import covered
from emg_study.layouts import find_layouts
from emg_study.pick_sequence import PickSequence
from synergy_controller.hand import load_hand

LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make a goal jump.


def seconds_of(command: HandCommand) -> float:
    return min(covered(command.tick), LONGEST_STEP)


class SequencedNode(RigNode):
    """With an arm, `sequence` exists from the arm's first move, whose pose is its home."""

    def setup(self) -> None:
        self.hand = load_hand(self.setting("hand", "gripper", "A shipped hand, or a hand file."))
        self.arm = self.setting("arm", "", "A shipped arm, or the path of its URDF.")
        self.sequence: PickSequence | None = None
        self._events: deque[Engagement] = deque(maxlen=STREAM.depth)
        self.subscribe("rig/engagement", lambda event: self._events.append(event))
        self.subscribe("hand/command", self._on_hand, TOPICS["hand/command"].deep_qos)
        if self.arm:
            self.chain = Chain.load(self.arm)
            box = self.setting("workspace", ArmSettings().workspace, "As the arm's controller's.")
            self._limits, self._planner = ArmSettings(workspace=box), ThreadPoolExecutor(1)
            self._planned: Future[PickSequence] | None = None
            # A simulated arm starts here. Planning now keeps a fast replay from running ahead.
            self._posture = self.chain.posture()
            self._usual = self._plan(self._posture)
            self.subscribe("arm/command", self._on_arm, TOPICS["arm/command"].deep_qos)

    def on_hand(self, command: HandCommand) -> None:
        raise NotImplementedError

    def on_arm(self, sample: int, joints: np.ndarray) -> None:
        """The arm's goal at this sample of the signal."""
        raise NotImplementedError

    def _on_hand(self, command: HandCommand) -> None:
        while self.sequence and self._events and self._events[0].sample <= command.tick.sample:
            self.sequence.hear(self._events.popleft().kind)
        self.on_hand(command)

    def _on_arm(self, command: ArmCommand) -> None:
        joints = self.chain.pick(command.names, command.position)
        if joints is not None and not command.holding:
            self.sequence = self.sequence or self._sequence_from(joints)
            self.on_arm(command.tick.sample, joints)

    def _sequence_from(self, joints: np.ndarray) -> PickSequence | None:
        """None while it is being planned, which can take seconds."""
        if not self._planned and np.allclose(joints, self._posture):
            return self._usual
        self._planned = self._planned or self._planner.submit(self._plan, joints)
        return self._planned.result() if self._planned.done() else None

    def _plan(self, joints: np.ndarray) -> PickSequence:
        arm = ArmController(self.chain, joints, self._limits)
        return PickSequence(self.hand, arm.pose, find_layouts(self.hand, arm))
