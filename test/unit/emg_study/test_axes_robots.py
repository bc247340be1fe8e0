"""The robots that follow axes: the prosthesis with its tests, the hand, and the arm."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from arm_controller.chain import Chain, urdf_path
from arm_controller.controller import ArmController
from arm_controller.poses import pose_error
from arm_controller.teleop import Teleop, TeleopSettings
from emg_processing.decoding.axes import AxesMachine, AxesSettings
from emg_processing.decoding.steering import Steering, SteeringSettings
from emg_runtime.motions import BEND, FINGERS, GRIP, TILT, TURN
from emg_runtime.safety.engagement import CHECKPOINT, ENABLE, STOP, Event
from emg_study.prosthesis import limb
from emg_study.prosthesis.tasks import MOTION, Task, TaskSettings
from emg_study.reaching.player import combination
from emg_study.twin.table_top import table_top
from steered import HOP, Steered, taught
from synergy_controller.axes_hand import AxesHand
from synergy_controller.hand import load_hand

CHAIN, HAND, JAWS = Chain.load(), load_hand("ubhand"), load_hand("jaws")
GESTURES = ["neutral", "fist", "open", "flexion+supination", "cocontraction"]


class SteeredArm:
    """The cores of the teleop rig."""

    def __init__(self, **changes):
        self.arm, self.jaws = ArmController(CHAIN, CHAIN.posture()), AxesHand(JAWS, 1.0)
        self._teleop = Teleop(TeleopSettings(**changes))

    def step(self, axes, seconds, band=None):
        self._teleop.step(self.arm, axes, seconds, band)
        self.jaws.step({GRIP: axes.get(GRIP, 0.0)}, seconds)


def play(task, *moves):
    """Each move is three rates and a number of 50 ms decisions."""
    posture, results = limb.START, []
    for rates, count in [((0, 0, 0), 1), *moves]:
        for _ in range(count):
            posture = limb.moved(posture, np.array(rates), 1.0)
            results.append(task.step(posture, np.array(rates), 0.05))
    return [it for it in results if it]


def test_target_achievement_control_measures_time_and_path():
    own = TaskSettings(joints=[2], motions=["pronation", "flexion"], rest=0)
    corner = [((1, 0, 0), 30), ((0, 1, 0), 30)]
    assert not play(Task(own, limb.START), *corner, ((0, 0, 0), 34))
    (result,) = play(Task(own, limb.START), *corner, ((0, 0, 0), 35))
    assert result[1:3] == ("pronation+flexion", True)
    assert result.completion_seconds == pytest.approx(55 * 0.05)
    assert result.path_efficiency == pytest.approx(np.hypot(30, 25) / 55)
    (failed,) = play(Task(own, limb.START), *corner, ((0, 0, 1), 6), ((0, 0, 0), 300))
    assert not failed.completed


def test_a_trial_that_starts_over_keeps_none_of_its_time_or_path():
    own = TaskSettings(joints=[1], motions=["flexion"], rest=0)
    straight, task = [((0, 1, 0), 30), ((0, 0, 0), 40)], Task(own, limb.START)
    assert not play(task, ((1, 0, 0), 20))
    task.start_over()
    (again,), (fresh,) = play(task, *straight), play(Task(own, limb.START), *straight)
    assert again.completed and again == fresh


def test_the_motion_test_counts_from_the_first_movement():
    task = Task(TaskSettings(MOTION, [1], ["fist"], rest=0), limb.START)
    task.window = 0.2
    (result,) = play(task, ((0, 0, 0), 10), ((1, 0, 1), 5), ((0.1, 0, 1), 20))
    measures = result.selection_seconds, result.completion_seconds, result.accuracy
    assert measures == pytest.approx((0.45, 1.4, 0.8))


def test_each_finger_follows_its_own_axis_and_keeps_its_grip_after_a_pause():
    hand, rest = AxesHand(HAND, 1.0), dict.fromkeys(FINGERS, 0.2)
    start = hand.joints
    for axes in [rest] + [rest | {"ring": 1.0}] * 80:
        hand.step(axes, HOP)
    assert {HAND.joints[it][:4] for it in np.flatnonzero(hand.joints != start)} == {"ring"}
    gripping = hand.joints
    hand.pause()
    for axes in [rest, rest | {"ring": 0.6}]:
        hand.step(axes, HOP)
    assert (hand.joints == gripping).all()
    hand.step(rest | {"ring": 0.0}, HOP)
    assert hand.joints.sum() < gripping.sum()


def test_a_closed_hand_keeps_its_grasp():
    hand = AxesHand(HAND, 1.0)
    for axes, grasp in [({GRIP: 1}, "power"), ({"ulnar": 1}, "power"), ({"ulnar": -1}, "ulnar")]:
        for _ in range(50):
            hand.step(axes, HOP)
        assert hand.grasp == grasp


def test_the_arm_stays_inside_its_limits_and_turns_its_tool():
    teleop = SteeredArm()
    start = teleop.arm.pose
    for _ in range(60):
        teleop.step({BEND: 1, TILT: -1, TURN: 1}, 0.1)
    way = pose_error(teleop.arm.pose, start)
    assert (way[:3] * [-1, 1, -1] > 0.1).all() and np.abs(way[:3]).max() < 0.351
    assert CHAIN.within_limits(teleop.arm.joints)
    teleop = SteeredArm()
    for _ in range(10):
        teleop.step({"three_fingers": 1}, 0.1)
    assert pose_error(teleop.arm.pose, start)[5] > 0.5


def test_the_tool_turns_with_the_band_only_while_clutched():
    teleop = SteeredArm(clutch="pinch")
    start = teleop.arm.pose
    for clutch, angle, expected in [(0, 0.0, 0), (0, 1.0, 0), (1, 1.0, 0), (1, 1.3, 0.3)]:
        for _ in range(15):
            teleop.step({"pinch": clutch}, 0.1, Rotation.from_rotvec([0, 0, angle]))
        assert pose_error(teleop.arm.pose, start)[5] == pytest.approx(expected, abs=0.01)


def test_the_simulated_wearer_picks_the_cube_up():
    teleop, twin = SteeredArm(), table_top(JAWS, urdf_path("lwr4"), CHAIN, CHAIN.posture())
    wearer = Steered(AxesMachine(AxesSettings()), taught("proportional:together=3"))
    cube = twin.solid.pose[:3, 3]

    def act(gesture, effort):
        for axes in wearer.hold(gesture, effort, 0.1):
            teleop.step(axes, HOP)
            twin.carry(teleop.arm.joints)
            twin.command(JAWS.tendon_map @ teleop.jaws.joints, JAWS.motor_stiffness(0.5))
            twin.advance(HOP)

    def go_to(height):
        for _ in range(200):
            right, forward, up = teleop.arm.axes @ (
                cube + np.eye(3)[2] * height - teleop.arm.pose[:3, 3]
            )
            off = {BEND: -right, TILT: forward, TURN: -up}
            if not (wanted := {axis: it / 0.1 for axis, it in off.items() if abs(it) > 0.008}):
                return
            act(*combination(wanted))
        pytest.fail(f"The tool is still off by {off}.")

    go_to(0.2)
    go_to(0.12)
    for _ in range(15):
        act("fist", 0.5)
    go_to(0.25)
    assert twin.touch().height > 0.1


def follower(rig):
    """What moves a rig's robot for one decision, and what tells where it is."""
    if rig == "teleop":
        teleop = SteeredArm()
        return teleop.step, lambda: [*teleop.arm.joints, *teleop.jaws.joints]
    if rig == "ubhand":
        hand = AxesHand(HAND, 1.0)
        return hand.step, lambda: hand.joints.tolist()
    posture = limb.START.copy()

    def step(axes, seconds):
        posture[:] = limb.moved(posture, limb.rates_of(axes), 60 * seconds)

    return step, posture.tolist


@pytest.mark.parametrize("method", ["proportional", "two_site"])
@pytest.mark.parametrize("rig", ["prosthesis", "teleop", "ubhand"])
@settings(max_examples=8)
@given(st.lists(st.sampled_from([*GESTURES, STOP, ENABLE, "fault", "profile"]), max_size=6))
def test_only_a_gesture_that_begins_after_enable_moves_the_robot(rig, method, actions):
    machine = AxesMachine(AxesSettings(switches=[GRIP, TURN]))
    wearer, (step, place) = Steered(machine, taught(method)), follower(rig)

    def hold(gesture, seconds=0.6, late=False):
        for axes in wearer.hold(gesture, 0.5, seconds, late):
            step(axes, HOP)

    for action in actions:
        if action in GESTURES:
            hold(action)
        elif action == "fault":
            hold("fist", 1.1, late=True)
        elif action == "profile":
            machine.follow_profile(taught(method))
        else:
            machine.apply(Event(0, action, {}))
    machine.apply(Event(0, STOP, {}))
    before, mode = place(), machine.memory()
    for gesture in ("neutral", "cocontraction", "neutral", "open"):
        hold(gesture)
    machine.apply(Event(0, ENABLE, {}))
    hold("open")
    hold("neutral", 1.0)
    assert place() == before and machine.memory() == mode
    other = AxesMachine(machine.settings)
    other.apply(Event(0, CHECKPOINT, json.loads(json.dumps(machine.checkpoint()))))
    assert other.checkpoint() == machine.checkpoint()
    assert any(any(it.values()) for it in wearer.hold("fist", 0.5, 0.8))


def test_a_plane_waits_for_a_new_gesture_after_enable():
    steering = Steering(SteeringSettings())
    wearer = Steered(steering, taught("proportional"))
    steering.apply(Event(0, STOP, {}))
    wearer.hold("flexion", 0.5, 1)
    steering.apply(Event(0, ENABLE, {}))
    wearer.hold("flexion", 0.5, 1)
    assert not steering.velocity.any() and not any(steering.shares.values())
    wearer.hold("neutral", 0, 1)
    wearer.hold("flexion", 0.5, 1)
    assert steering.velocity[0] < -0.5
