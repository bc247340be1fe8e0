"""The arm's kinematics, controller, outputs and twin."""

import subprocess

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from arm_controller.chain import Chain, urdf_path
from arm_controller.controller import ArmController, ArmSettings
from arm_controller.outputs import ServoOutput, safe_step
from arm_controller.poses import moved, pose_error, pose_from, quaternion_of
from arms import SCARA, SIX_JOINTS
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from emg_runtime.ros.controllers import PositionOutput, TrajectoryOutput
from emg_study.twin.arm import ArmTwin, Impedance
from harness import need_program

LWR = Chain.load("lwr4")
CHAINS = {"lwr4": LWR, "six": Chain(Robot(SIX_JOINTS)), "scara": Chain(Robot(SCARA))}
each_arm = pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)


def test_the_urdf_is_valid():
    check = need_program("check_urdf", "liburdfdom-tools")
    assert subprocess.run([check, urdf_path("lwr4")], capture_output=True).returncode == 0


def test_the_lwr_has_its_denavit_hartenberg_table():
    lengths, twists = [0.3105, 0, 0.4, 0, 0.39, 0, 0.078], [90, -90, -90, 90, 90, -90, 0]
    for joints in np.random.default_rng(0).uniform(-2, 2, (5, 7)):
        pose = np.eye(4)
        for angle, length, twist in zip(joints, lengths, np.radians(twists), strict=True):
            link = np.eye(4)
            link[:3, :3], link[2, 3] = Rotation.from_euler("ZX", [angle, twist]).as_matrix(), length
            pose = pose @ link
        np.testing.assert_allclose(LWR.forward(joints), pose, atol=1e-12)
    np.testing.assert_allclose(np.degrees(LWR.upper), [170, 120] * 3 + [170], atol=0.01)
    speeds = [110, 110, 128, 128, 204, 184, 184]
    np.testing.assert_allclose(np.degrees(LWR.speeds), speeds, atol=0.01)


@each_arm
def test_the_jacobian_is_the_derivative_of_the_urdfs_pose(chain):
    joints = np.random.default_rng(1).uniform(-1, 1, len(chain.names))
    pose, jacobian = chain.pose_and_jacobian(joints)
    links = chain.robot.link_poses(dict(zip(chain.names, joints, strict=True)))
    np.testing.assert_allclose(pose, links[chain.tip], atol=1e-12)
    for column, nudge in zip(jacobian.T, 1e-5 * np.eye(len(joints)), strict=True):
        np.testing.assert_allclose(
            pose_error(chain.forward(joints + nudge), pose) / 1e-5, column, atol=1e-4
        )
    assert "left" not in chain.names


@pytest.mark.parametrize("turn", [(0, 0, 0), (0.3, -1, 2), (np.pi, 0, 0), (0, 0, np.pi - 1e-4)])
def test_poses_survive_a_message(turn):
    pose = moved(np.eye(4), np.array([1, 2, 3, *turn]))
    quaternion = quaternion_of(pose)
    assert abs(quaternion @ Rotation.from_rotvec(turn).as_quat()) == pytest.approx(1)
    for sign in (1, -1):
        np.testing.assert_allclose(pose_from((1, 2, 3), sign * quaternion), pose, atol=1e-6)
    assert pose_from((0, 0, 0), (0, 0, 0, 0)) is None
    assert pose_from((np.nan, 0, 0), quaternion) is None


@each_arm
@pytest.mark.parametrize("speed", [0.001, 0.03, 0.1])
def test_a_reachable_velocity_is_followed_within_5_percent(chain, speed):
    for angle in np.arange(8) * np.pi / 4:
        arm, velocity = ArmController(chain, chain.posture()), np.zeros(3)
        velocity[:2] = speed * np.cos(angle), speed * np.sin(angle)
        before = chain.forward(arm.follow_velocity(velocity, 0.1))
        after = chain.forward(arm.follow_velocity(velocity, 0.1))
        assert np.linalg.norm((after - before)[:3, 3] / 0.1 - velocity) < 0.05 * speed


_ANY = st.one_of(st.integers(-10, 10).map(lambda it: it / 10), st.floats())
_SPELLS = st.lists(
    st.tuples(
        st.tuples(_ANY, _ANY, _ANY), st.sampled_from([0.001, 0.01, 0.05]), st.integers(1, 30)
    ),
    min_size=1,
    max_size=5,
)


@each_arm
@settings(max_examples=20)
@example(spells=[((-1, 0, 0), 0.05, 8), ((0.3, 1, 0), 0.05, 25)], seed=0, plane=["-y", "x"], room=2)
@example(
    spells=[((-1, 0, 0.3), 0.05, 25), ((1, 0, -1), 0.05, 25)], seed=2, plane=["x", "z"], room=2
)
@given(
    spells=_SPELLS,
    seed=st.integers(0, 1000),
    plane=st.sampled_from([["-y", "x"], ["x", "z"]]),
    room=st.sampled_from([0.03, 2.0]),
)
def test_no_input_takes_the_arm_off_its_plane_or_past_a_limit(chain, spells, seed, plane, room):
    anywhere = np.random.default_rng(seed).uniform(*np.clip([chain.lower, chain.upper], -3, 3))
    joints = [chain.posture(), 0 * anywhere, anywhere, anywhere][seed % 4]  # Zero is singular.
    limits = ArmSettings(max_speed=1.0, acceleration=20.0, plane=plane, workspace=[-room, room] * 3)
    arm, start = ArmController(chain, joints, limits), chain.forward(joints)
    pose = start
    for velocity, seconds, steps in spells:
        for _ in range(steps):
            before, joints = joints, arm.follow_velocity(np.array(velocity), seconds)
            earlier, pose = pose, chain.forward(joints)
            away = pose_error(pose, start)
            assert abs(away[:3] @ arm.axes[2]) < 1e-3 and np.linalg.norm(away[3:]) < 2e-3
            assert np.abs(away[:3]).max() <= room and chain.within_limits(joints)
            assert (np.abs(joints - before) <= 0.5 * chain.speeds * seconds + 1e-12).all()
            assert np.linalg.norm((pose - earlier)[:3, 3]) <= seconds + 2e-4


@pytest.mark.parametrize(
    ("way", "limit"),
    [((1, 0), "reach"), ((-1, 0), "range"), ((0, 1), "workspace"), ((1, 1), "reach")],
)
def test_the_arm_stands_at_a_limit_and_comes_back_from_it(way, limit):
    arm, velocity = ArmController(LWR, LWR.posture()), 0.2 * np.array([*way, 0])
    start = arm.pose
    there = arm.follow_velocity(velocity, 3.0)
    assert limit in arm.limit
    assert np.abs(arm.follow_velocity(velocity, 0.3) - there).max() < 0.01
    far = arm.pose
    arm.follow_velocity(-velocity, 0.7)
    assert np.linalg.norm((arm.pose - far)[:3, 3]) > 0.05
    arm.follow_pose(start, 3.0)
    assert np.abs(pose_error(start, arm.pose)).max() < 2e-4


def test_a_pose_is_reached_within_the_speed_limits():
    arm = ArmController(LWR, LWR.posture())
    goal = moved(arm.pose, np.array([0.05, 0.2, 0.15, 0, -1.0, 0.3]))
    for _ in range(300):
        before = arm.pose
        step = pose_error(LWR.forward(arm.follow_pose(goal, 0.01)), before) / 0.01
        assert np.linalg.norm(step[:3]) < 0.255 and np.linalg.norm(step[3:]) < 1.02
    assert np.abs(pose_error(goal, arm.pose)).max() < 2e-4
    np.testing.assert_allclose(arm.follow_pose(np.full((4, 4), np.nan), 0.1), arm.joints)


@pytest.mark.parametrize(
    ("attempt", "words"),
    [
        (lambda: Chain.load("lwr4", "hand"), "no link 'hand'"),
        (lambda: Chain.load("lwr4", "lwr_link0"), "No joint moves"),
        (lambda: Chain.load("nowhere/arm.urdf"), "Cannot read"),
        (lambda: Chain(Robot(SCARA.replace('"prismatic"', '"floating"'))), "quill is floating"),
        (lambda: Chain(Robot(SCARA.replace("-2.8", "2.8"))), "no range"),
        (lambda: LWR.posture([0, 3, 0, 0, 0, 0, 0]), "inside its limits"),
        (lambda: ArmController(LWR, LWR.posture(), ArmSettings(plane=["x", "-x"])), "two axes"),
        (lambda: ArmController(LWR, LWR.posture(), ArmSettings(workspace=[0.1, 1] * 3)), "inside"),
        (lambda: PositionOutput(LWR.names, ["lwr_a1"]), "each of"),
    ],
)
def test_a_wrong_description_is_refused(attempt, words):
    with pytest.raises(UserError, match=words):
        attempt()


@given(goal=st.lists(st.floats(-10, 10), min_size=7, max_size=7))
def test_the_last_step_before_a_real_arm_is_limited_whatever_the_goal(goal):
    last = np.array([0, -0.45, 0, LWR.upper[3] - 1e-4, 0, -0.9, 0])
    sent = safe_step(LWR, last, np.array(goal), 0.01, 0.25)
    assert LWR.within_limits(sent) and (np.abs(sent - last) < 0.0081 * LWR.speeds).all()
    assert np.linalg.norm((LWR.forward(sent) - LWR.forward(last))[:3, 3]) < 0.0031


def test_outputs_are_what_the_controllers_take():
    joints, still, now = LWR.posture(), np.zeros(7), Time(sec=5)
    message = PositionOutput(LWR.names, LWR.names[::-1]).move(joints, still, joints, now)
    assert list(message.data) == joints[::-1].tolist()
    message = TrajectoryOutput(LWR.names).move(joints, still + 1, joints, now)
    assert message.joint_names == LWR.names and message.header.stamp == Time()
    assert not any(message.points[-1].velocities) and message.points[-1].time_from_start.nanosec
    arm = ArmController(LWR, joints)
    arm.follow_velocity(np.array([0, 0.1, 0]), 0.2)
    for scale, expected in [([1, 1], 0.1), ([0.2, 0.8], 0.5), ([0.05, 0.8], 1.0)]:
        message = ServoOutput(LWR, 0.25, scale).move(arm.joints, arm.velocity, arm.joints, now)
        assert message.twist.linear.y == pytest.approx(expected, rel=0.01)
        assert (message.header.stamp, message.header.frame_id) == (now, "world")


@pytest.mark.parametrize("stiffness", [300.0, 2000.0])
def test_the_twin_yields_like_its_spring_and_keeps_to_its_plane(stiffness):
    pytest.importorskip("mujoco")
    arm = ArmController(LWR, LWR.posture())
    twin, height = ArmTwin(urdf_path("lwr4"), LWR, arm.joints, Impedance(stiffness)), arm.pose[2, 3]
    for step in range(120):
        arm.follow_velocity(np.array([0.2, 0.1, 0]) * (1, -1, 0)[step // 40], 0.01)
        pose = LWR.forward(twin.advance(arm.joints, arm.velocity, 0.01))
        assert abs(pose[2, 3] - height) < 1e-3
        assert np.linalg.norm((pose - arm.pose)[:3, 3]) < 2e-3
    twin.wrench[:] = [6, -4, 3, 1, 0, 2]
    pushed = pose_error(LWR.forward(twin.advance(arm.joints, 0 * arm.velocity, 2.0)), arm.pose)
    np.testing.assert_allclose(pushed * np.repeat([stiffness, 200], 3), twin.wrench, 0.02, 0.02)
