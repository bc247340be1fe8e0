import subprocess
from itertools import combinations, permutations

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from harness import ROOT, need_program
from synergy_controller.controller import SynergyController
from synergy_controller.hand import load_hand
from synergy_controller.mounting import mount
from synergy_controller.sim_motors import SimulatedMotors

HAND = load_hand("ubhand")
GRIPPER = load_hand("gripper")
ROBOT = Robot.load(HAND.urdf)
GRASPS = ["power", "tripodal", "ulnar"]


def fingers(joints):
    """Each finger as points along the axes of its phalanges, and its radius."""
    poses = ROBOT.link_poses(dict(zip(HAND.joints, joints, strict=True)))
    found = {}
    for shape in ROBOT.collisions:
        if shape.kind == "cylinder" and shape.link.endswith("phalanx"):
            radius, length = shape.size
            line = np.array([[0, 0, z, 1] for z in np.linspace(-length / 2, length / 2, 25)])
            points = (poses[shape.link] @ shape.origin @ line.T).T[:, :3]
            found.setdefault(shape.link.partition("_")[0], ([], radius))[0].extend(points)
    return {name: (np.array(points), radius) for name, (points, radius) in found.items()}


def clearances(joints):
    return {
        frozenset([one, other]): np.linalg.norm(a[:, None] - b, axis=2).min() - ra - rb
        for (one, (a, ra)), (other, (b, rb)) in combinations(fingers(joints).items(), 2)
    }


def posture(grasp, sigma):
    return HAND.synergies[grasp].origin + sigma * HAND.synergies[grasp].direction


@pytest.mark.parametrize("carrier", ["", "lwr4", "stage"])
@pytest.mark.parametrize("hand", [HAND, GRIPPER], ids=["ubhand", "gripper"])
def test_urdf_passes_check_urdf(hand, carrier, tmp_path):
    path = hand.urdf
    if carrier:
        (path := tmp_path / "both.urdf").write_text(mount(ROOT / f"urdf/{carrier}.urdf", hand.urdf))
    result = subprocess.run([need_program("check_urdf", "liburdfdom-tools"), path])
    assert result.returncode == 0


def test_a_mounted_hand_rides_on_the_flange():
    whole = Robot(mount(ROOT / "urdf/lwr4.urdf", GRIPPER.urdf))
    angles = {"lwr_a2": 0.5, "lwr_a5": -1, "left_middle": 0.3}
    poses, alone = whole.link_poses(angles), Robot.load(GRIPPER.urdf).link_poses(angles)
    link = "thumb_distal_phalanx"
    assert poses[link] == pytest.approx(poses["flange"] @ alone[link])
    with pytest.raises(UserError, match="both have a joint"):
        mount(ROOT / "urdf/lwr4.urdf", ROOT / "urdf/lwr4.urdf")


def test_the_gripper_has_the_papers_joints_and_grasps():
    robot = Robot.load(GRIPPER.urdf)
    assert sum(joint.kind == "revolute" for joint in robot.joints.values()) == 8
    assert GRIPPER.tendon_map.shape == (3, 3)
    for sigma in (0, 0.5, 1):
        postures = {
            name: it.origin + sigma * it.direction for name, it in GRIPPER.synergies.items()
        }
        assert postures["tripodal"][0] == pytest.approx(np.pi / 6, abs=1e-4)
        poses = robot.link_poses(dict(zip(GRIPPER.joints, postures["parallel"], strict=True)))
        for finger in ("left", "right", "thumb"):
            assert poses[f"{finger}_distal_phalanx"][:3, 2] == pytest.approx([0, 0, 1])


def test_fifteen_degrees_of_freedom_on_twenty_five_tendons_that_only_pull():
    driven = [it for it in ROBOT.joints.values() if it.kind == "revolute" and not it.mimic]
    assert len(driven) == np.linalg.matrix_rank(HAND.tendon_map) == 15
    assert HAND.tendon_map.shape == (25, 15)
    assert HAND.pretension.min() > 0
    assert HAND.tendon_map.T @ HAND.pretension == pytest.approx(np.zeros(15), abs=1e-12)


def load_changed(folder, change):
    file = yaml.safe_load((ROOT / "urdf/ubhand.yaml").read_text()) | {"urdf": str(HAND.urdf)}
    change(file)
    (folder / "hand.yaml").write_text(yaml.safe_dump(file))
    return load_hand(str(folder / "hand.yaml"))


def test_tendons_that_balance_only_with_unequal_torques_are_accepted(tmp_path):
    def shorten_arms(file):
        for name in ("thumb_flexor_a", "thumb_flexor_b"):
            arms = file["tendons"][name]
            file["tendons"][name] = {joint: 0.002 * arm for joint, arm in arms.items()}

    hand = load_changed(tmp_path, shorten_arms)
    assert hand.pretension.min() == pytest.approx(HAND.pretension.min())
    assert hand.tendon_map.T @ hand.pretension == pytest.approx(np.zeros(15), abs=1e-9)


def test_joint_stiffness_follows_xi():
    low, high = HAND.stiffness_range
    assert HAND.motor_stiffness(0.25) == pytest.approx([low + (high - low) / 4] * 25)
    assert HAND.joint_stiffness(1) == pytest.approx(high * HAND.tendon_map.T @ HAND.tendon_map)
    assert np.linalg.eigvalsh(HAND.joint_stiffness(0)).min() > 0


@pytest.mark.parametrize("grasp", GRASPS)
def test_no_finger_passes_through_another(grasp):
    for sigma in np.linspace(0, 1, 21):
        gaps = clearances(posture(grasp, sigma))
        assert len(gaps) == 10 and min(gaps.values()) > 0, sigma


def test_no_finger_passes_through_another_on_a_change_of_grasp():
    for one, other in permutations(["", *GRASPS], 2):
        for share in np.linspace(0, 1, 6):
            joints = posture(one, 0.2) * (1 - share) + posture(other, 0.2) * share
            assert min(clearances(joints).values()) > 0


@pytest.mark.parametrize(
    ("grasp", "partners"), [("tripodal", ["index", "middle"]), ("ulnar", ["ring", "little"])]
)
def test_the_thumb_meets_the_right_fingers(grasp, partners):
    gaps = clearances(posture(grasp, 1))
    assert all(gaps[frozenset(["thumb", finger])] < 0.005 for finger in partners)


references = st.tuples(st.sampled_from(["", *GRASPS]), st.floats(-5, 5), st.floats(-5, 5))


@given(st.lists(st.tuples(references, st.integers(1, 60), st.booleans()), max_size=12))
def test_goals_keep_to_limits_and_change_shape_only_while_open(stretches):
    controller = SynergyController(HAND)
    for reference, count, hold in stretches:
        if hold:
            controller.hold()
        for _ in range(count):
            before, after = controller.goal, controller.step(*reference, 0.025)
            assert (np.abs(after.joints - before.joints) <= HAND.speed * 0.025 + 1e-9).all()
            assert (HAND.lower - 1e-9 <= after.joints).all()
            assert (after.joints <= HAND.upper + 1e-9).all()
            assert 0 <= after.xi <= 1
            assert after.grasp == before.grasp or before.sigma < 0.2


def test_motion_resumes_by_a_ramp_and_the_motors_reach_the_synergy():
    controller, motors = SynergyController(HAND), SimulatedMotors(HAND)
    for _ in range(40):
        controller.step("power", 0, 0, 0.025)
    controller.hold()
    steps = np.diff([0] + [controller.step("power", 1, 1, 0.025).sigma for _ in range(40)])
    assert 0 < steps[0] < steps.max() / 10
    assert motors.command(HAND.tendon_map @ controller.goal.joints, HAND.motor_stiffness(1))
    assert not motors.command(np.full(25, np.nan), HAND.motor_stiffness(1))
    assert motors.advance(1.0) == pytest.approx(posture("power", 1))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda it: it["relaxed"].pop(), "14 angles for 15 joints"),
        (lambda it: it["grasps"]["power"]["closed"].__setitem__(4, 9), "index_proximal at 9"),
        (lambda it: it["joints"].__setitem__(0, "wrist"), "'wrist'"),
        (lambda it: it["tendons"].pop("ring_long_extensor"), "no antagonist"),
        (lambda it: it.update(tendons={"one": {"ring_medial": 0.01}}), "only 1 of 15"),
        (lambda it: it.update(pully_radius=1), "pully_radius"),
        (lambda it: it.update(pulley_radius=float("nan")), "NaN"),
        (lambda it: it["grasps"]["power"]["seat"].update(across=[0, 2, 0]), "not along `up`"),
        (lambda it: it.update(version=3), "Upgrade myoros"),
    ],
)
def test_a_wrong_hand_file_is_refused(tmp_path, change, message):
    with pytest.raises(UserError, match=message):
        load_changed(tmp_path, change)
