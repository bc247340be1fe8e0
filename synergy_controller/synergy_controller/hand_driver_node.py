"""Passes hand/command on to a hand's own ROS controller. It is the last node before that hand."""

import time
from typing import Any

import numpy as np
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState

from emg_runtime.errors import UserError
from emg_runtime.ros.controllers import (
    Controller,
    JointStateOutput,
    Output,
    PositionOutput,
    TrajectoryOutput,
    ros_name,
)
from synergy_controller.joint_driver import JointDriver

_LEAP_ZERO = 3.14159  # Its node counts each motor from half a turn.
_LEAP_JOINTS = [str(number) for number in range(16)]
_LEAP_PERIOD, _LEAP_PATIENCE = 0.03, 0.2  # Each question is a read of its whole bus.


class HandDriverNode(JointDriver):
    def setup(self) -> None:
        super().setup()
        kinds = ("position", "trajectory", "joint_state", "leap")
        kind = self.setting("output", "position", "What the hand takes.", choices=kinds)
        order = self.setting("joints", [], "The order of bare numbers, if the hand does not tell.")
        place = ros_name(self, "hand_namespace", "Of the hand's nodes. Empty: the rig's.")
        prefix = place.rstrip("/") + "/" if place else ""
        self._output = self._make_output(kind, order)
        self._controller = Controller(self, self._output, prefix)
        topic = self.resolve_topic_name(prefix + "joint_states")
        self._apart = topic != self.resolve_topic_name("joint_states")
        if kind == "leap":
            self._ask_leap(prefix + "leap_position", order or _LEAP_JOINTS)
        else:
            self.unmeasured = f"{topic} does not give {', '.join(self.hand.joints)}"
            self.create_subscription(JointState, topic, self._on_joints, qos_profile_sensor_data)

    def doubt(self) -> str:
        return super().doubt() or self._controller.doubt()

    def exchange(self, goal: np.ndarray | None) -> None:
        now = self.get_clock().now().to_msg()
        if goal is None:
            self._output.stop(now)
        else:
            self._controller.publish(self._output.move(goal, 0 * goal, self.measured, now))

    def _make_output(self, kind: str, order: list[str]) -> Output:
        names = self.hand.joints
        if kind == "position":
            return PositionOutput(names, order)
        if kind == "trajectory":
            return TrajectoryOutput(names)
        if kind == "joint_state":
            return JointStateOutput(names, order)
        if len(names) != len(_LEAP_JOINTS) or not (order or set(names) == set(_LEAP_JOINTS)):
            raise UserError(
                "The LEAP's node takes 16 joints, called 0 to 15. Use its hand file, or list "
                "yours in the order of the motors: --set hand_driver.joints=A,B,…"
            )
        output = JointStateOutput(names, order or _LEAP_JOINTS, _LEAP_ZERO)
        output.topic = "cmd_leap"
        return output

    def _on_joints(self, state: JointState) -> None:
        given = dict(zip(state.name, state.position, strict=False))
        self.measure(np.array([given.get(it, np.nan) for it in self.hand.joints]), self._apart)

    def _ask_leap(self, service: str, order: list[str]) -> None:
        """Its node publishes no joints: it tells them when asked."""
        try:
            from leap_hand.srv import LeapPosition
        except ImportError as error:
            raise UserError(
                "The LEAP's node tells its joints through leap_hand/srv/LeapPosition, which is "
                "missing. Source the workspace in which you built LEAP_Hand_API."
            ) from error
        client = self.create_client(LeapPosition, service)
        self.unmeasured = f"the LEAP's node does not answer on {service}"
        places = [order.index(it) for it in self.hand.joints]
        question: Any = None
        asked_at = 0.0

        def hear(answer: Any) -> None:
            if len(position := answer.result().position) == len(places):
                self.measure(np.array(position)[places] - _LEAP_ZERO)

        def ask() -> None:
            nonlocal question, asked_at
            if question and not question.done():
                if time.monotonic() - asked_at < _LEAP_PATIENCE:
                    return
                client.remove_pending_request(question)  # A late answer is no measurement.
            elif question:
                hear(question)
            ready, asked_at = client.service_is_ready(), time.monotonic()
            question = client.call_async(LeapPosition.Request()) if ready else None

        self.every(_LEAP_PERIOD, ask)
