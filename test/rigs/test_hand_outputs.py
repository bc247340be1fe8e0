"""Each output of a hand, through one suite of faults, against a mock of its far end."""

import sys
import time
from importlib.util import find_spec

import numpy as np
import pytest
from emg_msgs.msg import HandCommand, Tick
from rcl_interfaces.msg import ParameterValue
from rcl_interfaces.srv import GetParameters
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from arms import TrajectoryController
from harness import wait_for
from made_hands import make_hand
from synergy_controller.ability.emulator import emulate

NUMBERED = [[str(4 * finger + it) for it in range(4)] for finger in range(4)]
ABILITY = [["index_q1"], ["middle_q1"], ["ring_q1"], ["pinky_q1"], ["thumb_q1", "thumb_q2"]]
STOP, LEAD = 0.4, 0.3  # rad: where the first joint is blocked, and how far a goal may pass it.


class RosHand:
    """Each of these keeps its last command. Only the LEAP's node publishes no joints."""

    def __init__(self, node, kind, names):
        self.names, self.silent, self.commands = names, False, []
        self.goal = self.joints = np.full(len(names), 0.2)
        self._trajectory = TrajectoryController(self.goal) if kind == "trajectory" else None
        self._states = (
            None if kind == "leap" else node.create_publisher(JointState, "joint_states", 1)
        )
        self._order = names[::-1]
        if kind == "position":
            node.create_service(GetParameters, "mine/get_parameters", self._tell_order)
            node.create_subscription(Float64MultiArray, "mine/commands", self._on_numbers, 100)
        elif kind == "trajectory":
            topic = "joint_trajectory_controller/joint_trajectory"
            node.create_subscription(JointTrajectory, topic, self._on_trajectory, 100)
        elif kind == "joint_state":
            node.create_subscription(JointState, "joint_commands", self._on_named, 100)
        else:
            from leap_hand.srv import LeapPosition

            node.create_service(LeapPosition, "leap_position", self._tell_position)
            node.create_subscription(JointState, "cmd_leap", self._on_leap, 100)
        node.create_timer(0.01, self._cycle)

    def _take(self, names, values):
        given = dict(zip(names, values, strict=True))
        self.goal = np.array([given[it] for it in self.names])
        self.commands.append(self.goal)
        return self.goal

    def _tell_order(self, request, response):
        assert request.names == ["joints"]
        response.values = [ParameterValue(type=9, string_array_value=self._order)]
        return response

    def _tell_position(self, _, response):
        response.position = [] if self.silent else (self.joints + np.pi).tolist()
        return response

    def _on_numbers(self, message):
        self._take(self._order, message.data)

    def _on_named(self, message):
        self._take(message.name, message.position)

    def _on_leap(self, message):
        self._take(map(str, range(16)), np.array(message.position) - np.pi)

    def _on_trajectory(self, message):
        assert not message.points[-1].velocities
        times = [it.time_from_start.nanosec / 1e9 for it in message.points]
        self._trajectory.receive(times, [it.positions for it in message.points])
        self._take(message.joint_names, message.points[-1].positions)

    def _cycle(self):
        moved = self._trajectory and self._trajectory.update(time.monotonic(), self.joints)
        goal = self.goal if moved is None else moved
        self.joints = np.r_[min(goal[0], STOP), goal[1:]]
        if self._states and not self.silent:
            self._states.publish(JointState(name=self._order, position=self.joints[::-1].tolist()))


class SerialHand:
    """The emulator, in rad and in the hand file's order."""

    ORDER = (0, 1, 3, 2, 5, 4)

    def __init__(self, emulator):
        self._emulator = emulator
        emulator.positions, emulator.blocked = [np.degrees(0.2)] * 6, {0: np.degrees(STOP)}

    joints = property(lambda self: np.radians(self._emulator.positions).take(self.ORDER))
    commands = property(
        lambda self: [np.radians(it).take(self.ORDER) for it in self._emulator.received]
    )
    silent = property(None, lambda self, value: setattr(self._emulator, "silent", value))


class Commander:
    """Stands in for the synergy controller. `joints` is None while it is silent."""

    def __init__(self, probe, joints):
        self.joints, self.origin, self.sent = joints, "live", 0
        self._output = probe.publisher("hand/command")
        probe.node.create_timer(0.02, self._send)

    def keep(self, count):
        due = self.sent + count
        wait_for(lambda: self.sent >= due)

    def _send(self):
        self.sent += 1
        if self.joints is not None:
            tick = Tick(hop=20, rate=1000.0, period=0.25, origin=self.origin)
            self._output.publish(
                HandCommand(tick=tick, xi=1.0, joint_position=self.joints.tolist())
            )


@pytest.mark.parametrize("kind", ["position", "trajectory", "joint_state", "leap", "ability"])
def test_an_output_starts_where_the_hand_is_and_holds_on_every_fault(bench, kind):
    if kind == "leap" and not find_spec("leap_hand"):
        pytest.skip("needs a workspace with the LEAP's package leap_hand")
    hand = make_hand(bench.folder, ABILITY if kind == "ability" else NUMBERED)
    probe = bench.probe("hand/held", "hand/sent", "rig/status")
    if kind == "ability":
        robot = SerialHand(bench.enter_context(emulate(str(bench.folder / "port"), {})))
        name, settings = "ability_driver", [f"port:={bench.folder / 'port'}"]
    else:
        robot = RosHand(probe.node, kind, hand.joints)
        name, settings = "hand_driver", [f"output:={kind}"]
        settings += ["topic:=mine/commands"] * (kind == "position")
    node = f"{name.title().replace('_', '')}Node"
    main = f"from synergy_controller.{name}_node import {node}; exit({node}.main())"
    flags = [word for it in ["hand:=hand.yaml", *settings] for word in ("-p", it)]

    def start():
        probe.heard["hand/held"].clear()
        program = bench.start_program(sys.executable, "-c", main, "--ros-args", *flags)
        probe.next("hand/held")
        return program

    def enable():
        wait_for(lambda: probe.call(f"{name}/enable").success, "Enable")
        commander.keep(10)

    def is_still():
        commander.keep(5)
        count = len(robot.commands)
        commander.keep(10)
        return len(robot.commands) == count

    closed = np.linspace(1.2, 0.6, len(hand.joints))
    closed[-1] = 9.0
    commander = Commander(probe, closed - 0.01)
    commander.origin = "replayed"
    driver = start()
    assert probe.heard["hand/held"][-1].motor_position == pytest.approx(robot.joints, abs=1e-3)
    wait_for(lambda: "allow_simulated" in probe.call(f"{name}/enable").message, "the refusal")
    commander.origin = "live"
    enable()
    assert not robot.commands  # What was asked before Enable is no present intention.

    commander.joints = closed
    reached = np.r_[STOP, closed[1:-1], 1.5]
    wait_for(lambda: np.abs(robot.joints - reached).max() < 0.01, "the hand to close")
    wait_for(lambda: robot.commands[-1][0] > STOP + LEAD - 0.01, "the squeeze")
    commander.keep(10)
    commands = np.array(robot.commands)
    assert commands[0] == pytest.approx(0.2, abs=0.01)
    assert commands[:, 0].max() < STOP + LEAD + 1e-3 and commands.max() < 1.501
    sent = np.array([it.position for it in probe.heard["hand/sent"]])
    assert np.abs(np.diff(sent, axis=0)).max() <= 3.0 * 0.03 + 1e-9

    for wrong in (np.nan * closed, closed[1:], None):
        commander.joints = wrong
        wait_for(is_still, "the hold")
    commander.joints, robot.silent = closed, True
    wait_for(lambda: "give" in (said := probe.call(f"{name}/enable").message) or "answer" in said)
    assert probe.call(f"{name}/stop").success
    robot.silent, commander.joints = False, 0 * closed
    assert is_still() and robot.commands[-1] == pytest.approx(commands[-1], abs=1e-3)

    count = len(robot.commands)
    assert driver.end() == 0
    driver = start()
    enable()
    assert len(robot.commands) == count  # The restart has not eased the grip.
    commander.joints = 0 * closed + 0.1
    wait_for(lambda: np.abs(robot.joints - 0.1).max() < 0.01, "the hand to open")
    assert driver.end() == 0
