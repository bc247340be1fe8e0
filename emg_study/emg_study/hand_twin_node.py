"""Follows hand/command in MuJoCo in place of the servos, with an object for each grasp."""

import time
from collections import deque
from itertools import cycle
from typing import Any

import numpy as np
from emg_msgs.msg import GraspTrial, HandCommand, TwinState
from sensor_msgs.msg import JointState

from arm_controller.chain import urdf_path
from emg_runtime.documents.urdf import Robot
from emg_runtime.ros.messages import doubles
from emg_runtime.ros.node import ERROR, WARN
from emg_runtime.ros.topics import STREAM
from emg_study.pick_sequence import WAIT, PickSequence
from emg_study.sequenced import LONGEST_STEP, SequencedNode, seconds_of
from emg_study.twin.carriers import Stage
from emg_study.twin.hand_twin import HandTwin, Touch
from emg_study.twin.markers import scene_markers
from emg_study.twin.objects import TABLE_II, Item
from emg_study.twin.outcome import Outcome
from grasp_fsm.settings import GraspSettings

_SHOW_PERIOD = 0.05


class HandTwinNode(SequencedNode):
    """Without an arm, the hand rides on the stage, and joint_states has that too.

    An arm is steered by pick_sequence, so that slow physics cannot delay it. The sequence here
    then only tells when to present an object and what to judge.
    """

    paces = True

    def setup(self) -> None:
        super().setup()
        select = self.setting("select", GraspSettings().select, "As the state machine's.")
        only = self.setting(
            "object",
            "all",
            "The one object to present, whatever the grasp.",
            choices=["all", *TABLE_II],
        )
        self._items = {
            grasp: cycle(_items_for(gesture, only))
            for gesture, grasp in GraspSettings(select=select).selection().items()
        }
        if unseated := [it for it in self._items if it not in self.hand.seats]:
            problem = f"No object comes for {', '.join(unseated)}. Add a `seat` to the grasp."
            self.report("seats", WARN, problem)
        self._stage = None if self.arm else Stage()
        if self._stage:
            self.sequence = self._stage.sequence(self.hand)
            self._urdf, start = self._stage.urdf, self._stage.joints
        else:
            self._urdf, start = urdf_path(self.arm), self.chain.posture()
        self._twin, self._frame = (
            HandTwin(self.hand, self._urdf, start),
            Robot.load(self._urdf).root,
        )
        self._arm_goals: deque[tuple[int, np.ndarray]] = deque(maxlen=STREAM.depth)
        self._carried, self._arm_placed = start, False
        self._outcome: Outcome | None = None
        self._touch, self._step, self._commanded_at = Touch(), WAIT, 0.0
        self._joint_states, self._markers = (
            self.publisher("joint_states"),
            self.publisher("markers"),
        )
        self._states, self._trials = self.publisher("twin/state"), self.publisher("study/grasp")
        self.every(_SHOW_PERIOD, self._show)

    def summary(self) -> str:
        step = self._step if self._stage else ""
        if not self._outcome or self._step == WAIT:
            return step
        return f"{step} {self._outcome.item.name} {self._touch.grip_force:.0f} N".strip()

    def on_arm(self, sample: int, joints: np.ndarray) -> None:
        if not self._arm_placed:
            self._twin, self._arm_placed = HandTwin(self.hand, self._urdf, joints), True
            self._carried = joints
        self._arm_goals.append((sample, joints))

    def on_hand(self, command: HandCommand) -> None:
        tick = command.tick
        self.done(tick.sample + tick.hop, tick.rate)
        goals = np.array(command.motor_position), np.array(command.motor_stiffness)
        if not self._twin.command(*goals):
            self.report("command", ERROR, "Ignored a hand/command that does not fit this hand.")
            return
        if command.holding or not (sequence := self.sequence):
            return
        seconds = seconds_of(command)
        # By sample, so that the arm does not jump when this process catches up.
        while self._arm_goals and self._arm_goals[0][0] <= tick.sample:
            self._carried = self._arm_goals.popleft()[1]
        if stage := self._stage:
            sequence.advance(command.grasp, command.sigma, seconds, stage.pose)
            stage.follow(sequence.pose, seconds)
            self._carried = stage.joints
        else:
            flange = self.chain.forward(self._carried)
            sequence.advance(command.grasp, command.sigma, seconds, flange)
        self._follow(sequence)
        self._twin.carry(self._carried)
        self._commanded_at = time.monotonic()
        self._advance(seconds)

    def _follow(self, sequence: PickSequence) -> None:
        """Present an object when a sequence starts, and report on it when the sequence ends."""
        before, self._step = self._step, sequence.step
        if before == WAIT != self._step:
            self._outcome = None
            if sequence.grasp in self._items:
                self._outcome = Outcome(next(self._items[sequence.grasp]))
                self._twin.present(
                    self._outcome.item, sequence.grasp, sequence.layouts[sequence.grasp]
                )
        elif before != WAIT == self._step and self._outcome:
            peak_force = self._outcome.peak_force
            self._trials.publish(
                GraspTrial(grasp=sequence.grasp, peak_force=peak_force, **self._verdicts())
            )

    def _advance(self, seconds: float) -> None:
        self._twin.advance(seconds)
        self._touch = self._twin.touch()
        if self._outcome:
            self._outcome.observe(self._step, self._touch)

    def _verdicts(self) -> dict[str, Any]:
        """The fields that TwinState and GraspTrial share."""
        fields: dict[str, Any] = {"stamp": self.get_clock().now().to_msg()}
        if outcome := self._outcome:
            fields["object"] = outcome.item.name
            fields |= {it: getattr(outcome, it) for it in ("lifted", "held", "released", "crushed")}
        return fields

    def _show(self) -> None:
        if time.monotonic() - self._commanded_at > LONGEST_STEP:  # Gravity does not hold.
            self._advance(_SHOW_PERIOD)
        twin, fields, touch = self._twin, self._verdicts(), self._touch
        own = slice(0 if self._stage else len(twin.carrier_joints), None)
        joints = JointState(name=twin.names[own], position=doubles(twin.positions[own]))
        joints.header.stamp = fields["stamp"]
        self._joint_states.publish(joints)
        self._states.publish(
            TwinState(
                step=self._step,
                grip_force=touch.grip_force,
                crushing_force=self._outcome.item.crushing_force if self._outcome else 0.0,
                height=touch.height,
                **fields,
            )
        )
        if self._outcome and twin.solid and self._markers.matched():
            self._markers.publish(
                scene_markers(self._frame, twin.solid, twin.stands, self._outcome)
            )


def _items_for(gesture: str, only: str) -> list[Item]:
    """A gesture that Table II does not know is offered every object."""
    if only in TABLE_II:
        return [TABLE_II[only]]
    return [it for it in TABLE_II.values() if it.gesture == gesture] or list(TABLE_II.values())
