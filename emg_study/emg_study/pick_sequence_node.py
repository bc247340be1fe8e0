"""Takes an arm through the pick sequence, on arm/pose, once for each grasp that is selected."""

import numpy as np
from emg_msgs.msg import HandCommand
from geometry_msgs.msg import PoseStamped

from arm_controller.poses import quaternion_of
from emg_runtime.errors import UserError
from emg_runtime.ros.node import OK, WARN
from emg_study.pick_sequence import WAIT
from emg_study.sequenced import SequencedNode, seconds_of


class PickSequenceNode(SequencedNode):
    """Its time is the signal's, and stands still while the hand holds or the arm is behind."""

    def setup(self) -> None:
        super().setup()
        if not self.arm:
            raise UserError("pick_sequence has no arm to move. Set its parameter `arm`.")
        if unseated := [it for it in self.hand.synergies if it and it not in self.hand.seats]:
            problem = f"Nothing is fetched with {', '.join(unseated)}. Add a `seat` to the grasp."
            self.report("seats", WARN, problem)
        self._flange = np.eye(4)
        self._poses = self.publisher("arm/pose")

    def summary(self) -> str:
        if self.sequence and self.sequence.paused and self.sequence.step != WAIT:
            return f"{self.sequence.step}: waits for a gesture or Start"
        return self.sequence.step if self.sequence else ""

    def on_arm(self, sample: int, joints: np.ndarray) -> None:
        self._flange = self.chain.forward(joints)

    def on_hand(self, command: HandCommand) -> None:
        if not self.sequence or command.holding:
            return
        self.sequence.advance(command.grasp, command.sigma, seconds_of(command), self._flange)
        problem = self.sequence.problem
        self.report("arm", WARN if problem else OK, problem or "It follows.")
        if self.sequence.paused:
            return
        goal = PoseStamped()
        goal.header.stamp, goal.header.frame_id = command.tick.stamp, self.chain.robot.root
        at, turn = goal.pose.position, goal.pose.orientation
        at.x, at.y, at.z = self.sequence.pose[:3, 3].tolist()
        turn.x, turn.y, turn.z, turn.w = quaternion_of(self.sequence.pose).tolist()
        self._poses.publish(goal)
