"""Takes an arm through the pick sequence, on arm/pose, once for each grasp that is selected."""

import numpy as np
from emg_msgs.msg import HandCommand
from geometry_msgs.msg import PoseStamped

from arm_controller.poses import quaternion_of
from emg_runtime.errors import UserError
from emg_runtime.ros.node import OK, WARN
from emg_study.pick_sequence import WAIT, PickSequence, arm_layout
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
        self._flange, self._told = np.eye(4), False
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
        self._report_places(self.sequence)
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

    def _report_places(self, sequence: PickSequence) -> None:
        if self._told:
            return
        self._told, usual = True, arm_layout(sequence.home)
        for grasp in self.hand.seats:
            if not (layout := sequence.layouts.get(grasp)):
                remedy = "Start it in another posture, or widen the argument workspace."
                self.report(grasp, WARN, f"The arm can fetch nothing with {grasp}. {remedy}")
            elif layout.turn or (layout.pick != usual.pick).any():
                where = ", ".join(f"{it:.2f}" for it in layout.pick)
                turned = f"with the hand turned by {np.degrees(layout.turn):.0f}°"
                self.report(grasp, WARN, f"This arm fetches with {grasp} at ({where}) m, {turned}.")
