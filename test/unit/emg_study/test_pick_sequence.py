import numpy as np
import pytest

from arm_controller.controller import ArmSettings
from emg_study.pick_sequence import arm_layout
from emg_study.twin.carriers import Arm
from public_data import SHARED
from synergy_controller.hand import load_hand

GRIPPER, ROBOTS = load_hand("gripper"), SHARED / "robots"
LIMITS = ArmSettings(0.45, 1.5, workspace=[-0.2, 0.1, -0.6, 0.1, -0.2, 0.3])


def test_the_sequence_waits_for_an_arm_that_does_not_follow():
    sequence = Arm("lwr4", LIMITS).sequence(GRIPPER)
    home = sequence.home
    sequence.advance("parallel", 0.5, 0.025, home)
    assert sequence.step == "wait"  # A closed hand fetches nothing.
    for _ in range(400):
        sequence.advance("parallel", 0, 0.025, home)
    assert sequence.step == "approach" and "cannot follow" in sequence.problem
    assert np.linalg.norm((sequence.pose - home)[:3, 3]) < 0.11
    sequence.advance("parallel", 0, 0.025, sequence.pose)
    assert not sequence.problem


def test_the_sequence_runs_once_for_each_selection_and_waits_after_a_stop():
    sequence = Arm("lwr4", LIMITS).sequence(GRIPPER)

    def run(grasp, seconds):
        for _ in range(round(seconds / 0.1)):
            sequence.advance(grasp, 0, 0.1, sequence.pose)
        return sequence.step

    assert (run("parallel", 1), run("parallel", 23), run("parallel", 2)) == (
        "approach",
        "wait",
        "wait",
    )
    assert (run("", 1), run("tripodal", 1)) == ("wait", "approach")
    sequence.hear("stop")
    sequence.hear("enable")
    pose = sequence.pose
    assert run("tripodal", 10) == "approach" and sequence.pose is pose
    sequence.hear("gesture")
    assert run("tripodal", 23) == "wait"
    sequence.hear("start")
    assert run("tripodal", 1) == "approach"


def test_the_shipped_robot_keeps_the_usual_layout():
    sequence = Arm("lwr4", LIMITS).sequence(GRIPPER)
    usual = arm_layout(sequence.home)
    assert [(it.turn, *it.pick) for it in sequence.layouts.values()] == [(0, *usual.pick)] * 3


def test_a_grasp_with_no_way_starts_no_motion():
    sequence = Arm("lwr4", ArmSettings(workspace=[-0.01, 0.01] * 3)).sequence(GRIPPER)
    sequence.advance("parallel", 0, 0.1, sequence.home)
    assert not sequence.layouts and sequence.step == "wait"


@pytest.mark.skipif(not ROBOTS.is_dir(), reason=f"the makers' robots are not in {ROBOTS}")
@pytest.mark.parametrize(
    "urdf",
    [
        "ur5e/urdf/ur.urdf.xacro ur_type:=ur5e name:=ur5e",
        "fr3/robots/fr3/fr3.urdf.xacro",
        "iiwa14/iiwa_description/config/iiwa.config.xacro",
    ],
)
def test_a_maker_s_arm_follows_every_grasp_to_the_end(urdf):
    arm = Arm(f"{ROBOTS}/{urdf}", LIMITS)
    sequence = arm.sequence(GRIPPER)
    for grasp in GRIPPER.seats:
        sequence.advance("", 0, 0.05, arm.pose)
        sequence.advance(grasp, 0, 0.05, arm.pose)
        assert sequence.step == "approach"
        while sequence.step != "wait":
            arm.follow(sequence.pose, 0.05)
            sequence.advance(grasp, 0, 0.05, arm.pose)
            assert not sequence.problem
