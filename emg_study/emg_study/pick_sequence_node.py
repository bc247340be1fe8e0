"""Takes an arm through the pick sequence, on arm/pose, whenever a grasp is selected."""

import numpy as np
from emg_msgs.msg import ArmCommand, HandCommand
from geometry_msgs.msg import PoseStamped

from arm_controller.chain import Chain
from arm_controller.poses import quaternion_of
from emg_runtime.guarded import covered
from emg_runtime.node import OK, WARN, RigNode
from emg_runtime.topics import TOPICS
from emg_study.pick_sequence import STUCK_AFTER, PickSequence, arm_layout
from synergy_controller.hand import load_hand

LONGEST_STEP = 0.25  # Seconds. A tick that claims more cannot make the goal jump.


class PickSequenceNode(RigNode):
    """Its time is the signal's, and stands still while the hand holds or the arm is behind."""

    def setup(self) -> None:
        self.hand = load_hand(self.setting("hand", "gripper", "A shipped hand, or a hand file."))
        self.arm = self.setting("arm", "", "A shipped arm, or the path of its URDF.")
        self.sequence: PickSequence | None = None
        self._flange: np.ndarray | None = None
        self._waited = 0.0
        if unseated := [it for it in self.hand.synergies if it and it not in self.hand.seats]:
            problem = f"Nothing is fetched with {', '.join(unseated)}. Add a `seat` to the grasp."
            self.report("seats", WARN, problem)
        self.subscribe("hand/command", self.on_hand, TOPICS["hand/command"].deep_qos)
        if self.arm:
            self.chain = Chain.load(self.arm)
            self._poses = self.publisher("arm/pose")
            self.subscribe("arm/command", self._on_arm, TOPICS["arm/command"].deep_qos)

    def summary(self) -> str:
        return self.sequence.step if self.sequence else ""

    def on_hand(self, command: HandCommand) -> None:
        sequence = self.sequence
        if not sequence or command.holding:
            return
        seconds = min(covered(command.tick), LONGEST_STEP)
        waiting = self._flange is not None and sequence.waits_for(self._flange)
        self._waited = self._waited + seconds if waiting else 0.0
        if not waiting:
            sequence.advance(command.grasp, command.sigma, seconds)
        if self.arm:
            stuck = self._waited > STUCK_AFTER
            self.report(
                "arm", WARN if stuck else OK, sequence.out_of_reach() if stuck else "Follows."
            )
            goal = PoseStamped()
            goal.header.stamp, goal.header.frame_id = command.tick.stamp, self.chain.robot.root
            at, turn = goal.pose.position, goal.pose.orientation
            at.x, at.y, at.z = sequence.pose[:3, 3].tolist()
            turn.x, turn.y, turn.z, turn.w = quaternion_of(sequence.pose).tolist()
            self._poses.publish(goal)

    def on_arm_moved(self, sample: int, joints: np.ndarray) -> None:
        """The arm's goal at this sample of the signal."""

    def _on_arm(self, command: ArmCommand) -> None:
        joints = self.chain.pick(command.names, command.position)
        if joints is not None and not command.holding:
            self._flange = self.chain.forward(joints)
            self.sequence = self.sequence or PickSequence(self.hand, arm_layout(self._flange))
            self.on_arm_moved(command.tick.sample, joints)
