"""Passes arm/command on to a real arm's controller. It is the last node before that arm."""

import time

import numpy as np
from emg_msgs.msg import ArmCommand
from rclpy.qos import qos_profile_sensor_data
from sensor_msgs.msg import JointState

from arm_controller.described import JOINTS_STALE_AFTER, declare_chain
from arm_controller.outputs import ServoOutput, safe_step
from emg_runtime.parameters import convert
from emg_runtime.ros.controllers import (
    PERIOD,
    Controller,
    Output,
    PositionOutput,
    TrajectoryOutput,
    ros_name,
)
from emg_runtime.ros.messages import doubles
from emg_runtime.safety.actuator import ActuatorNode

_LONGEST_PERIOD = 0.25
_LONGEST_STEP = 0.012  # Seconds. The arm takes each step in one cycle, however late it comes.
_FOLLOWING_ERROR = 0.3  # rad between a joint and its goal.
_RELAY_PERIOD = 0.015


class ArmDriverNode(ActuatorNode):
    def setup(self) -> None:
        super().setup()
        self._chain = declare_chain(self)
        self._max_speed = self.setting("max_speed", 0.25, "Of the tool, in m/s.", (0.001, 2))
        self._output = self._declare_output()
        place = ros_name(
            self, "arm_namespace", "The namespace of the arm's nodes. Empty: the rig's."
        )
        prefix = place.rstrip("/") + "/" if place else ""
        self._commands = Controller(self, self._output, prefix)
        self._copies = self.publisher("arm/sent" if self._output.sets_joints else "arm/sent_twist")
        states = self.create_subscription(
            JointState, prefix + "joint_states", self._on_joints, qos_profile_sensor_data
        )
        self._states_topic = states.topic_name
        apart = self._states_topic != self.resolve_topic_name("joint_states")
        self._relay = self.publisher("joint_states") if apart else None
        self._measured = np.empty(0)
        self._measured_at = self._relayed_at = self._sent_at = -np.inf
        self._sent: np.ndarray | None = None
        self._goal: np.ndarray | None = None
        self._velocity, self._due, self._moving = np.empty(0), 0.0, False
        self.subscribe("arm/command", self._on_command)
        self.every(PERIOD, self._send)

    def on_hold(self) -> None:
        self._freeze()
        if self.guard.latched:  # Someone may move the arm before it is enabled again.
            self._sent = None

    def _declare_output(self) -> Output:
        kinds = ("position", "trajectory", "servo")
        kind = self.setting("output", "trajectory", "What the arm takes.", choices=kinds)
        order = self.setting("joints", [], "position: the order, if the controller does not tell.")
        given = self.setting("servo_scale", [], "servo: its linear and rotational scale.")
        scale = convert("arm_driver.servo_scale", given, [1.0], (0.01, 10))
        if kind == "position":
            return PositionOutput(self._chain.names, order)
        if kind == "servo":
            return ServoOutput(self._chain, self._max_speed, scale)
        return TrajectoryOutput(self._chain.names)

    def _on_joints(self, state: JointState) -> None:
        joints, now = self._chain.pick(state.name, state.position), time.monotonic()
        if joints is None:
            return
        self._measured, self._measured_at = joints, now
        if self._relay and now - self._relayed_at > _RELAY_PERIOD:
            self._relayed_at = now
            self._relay.publish(state)

    def _on_command(self, command: ArmCommand) -> None:
        goal = self._chain.pick(command.names, command.position)
        velocity = self._chain.pick(command.names, command.velocity)
        doubt = self._doubt()
        if goal is None or velocity is None:
            doubt = "arm/command does not fit this arm"
        if self.may_follow(command, doubt):
            assert velocity is not None
            self._goal, self._velocity = goal, velocity
            self._due = time.monotonic() + min(max(0.0, command.tick.period), _LONGEST_PERIOD)
        else:
            self._freeze()

    def _doubt(self) -> str:
        if time.monotonic() - self._measured_at > JOINTS_STALE_AFTER:
            return f"{self._states_topic} does not give {', '.join(self._chain.names)}"
        return self._commands.doubt()

    def _send(self) -> None:
        """At a steady rate, however slow or bursty the commands are."""
        now = time.monotonic()
        seconds, self._sent_at = min(now - self._sent_at, _LONGEST_STEP), now
        self.guard.check(now)
        if self._goal is None or self.guard.hold:
            return
        goal = self._goal
        if self._output.sets_joints:
            if np.abs(goal - self._measured).max() > _FOLLOWING_ERROR:
                self.guard.stop("the arm is too far from its goal; check that it is free to move")
                return
            last = self._measured if self._sent is None else self._sent
            share = seconds / max(self._due - now + seconds, seconds)
            goal = last + share * (goal - last)
            goal = self._sent = safe_step(self._chain, last, goal, seconds, self._max_speed)
        stamp, self._moving = self.get_clock().now().to_msg(), True
        message = self._output.move(goal, self._velocity, self._measured, stamp)
        self._commands.publish(message)
        if self._output.sets_joints:
            message = JointState(name=self._chain.names, position=doubles(goal))
            message.header.stamp = stamp
        self._copies.publish(message)

    def _freeze(self) -> None:
        """Once only: a disabled driver stays silent, so that others can command the arm."""
        if self._moving and (message := self._output.stop(self.get_clock().now().to_msg())):
            self._commands.publish(message)
            self._copies.publish(message)
        self._goal, self._moving = None, False
