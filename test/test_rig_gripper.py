import numpy as np
import pytest

from arm_controller.chain import Chain
from emg_study.grasp_report import grasp_sections
from emg_study.pick_sequence import LIFT_HEIGHT, PickSequence, arm_layout, pick_pose
from harness import wait_for
from synergy_controller.hand import load_hand

ARM = Chain.load("lwr4")


def test_without_mujoco_the_arm_goes_through_the_sequence(bench, profile_path, tmp_path):
    (tmp_path / "mujoco.py").write_text("raise ImportError")
    bench.env["PYTHONPATH"] = f"{tmp_path}:{bench.env.get('PYTHONPATH', '')}"
    probe = bench.probe("joint_states", "hand/command")
    rig = bench.start("gripper", "--profile", profile_path, "--speed", 2)
    layout = arm_layout(ARM.forward(ARM.posture()))
    pick = pick_pose(load_hand("gripper").seats["cylindrical"], layout.pick)[:3, 3]
    stops = [pick, pick + np.array([0, 0, LIFT_HEIGHT]), pick + layout.shift, layout.home[:3, 3]]
    unseen = probe.heard["joint_states"]

    def visited_all():
        while unseen and stops:
            state = unseen.pop(0)
            joints = ARM.pick(state.name, state.position)
            if joints is not None and np.abs(ARM.forward(joints)[:3, 3] - stops[0]).max() < 0.01:
                stops.pop(0)
        return not stops

    wait_for(visited_all, "the arm to fetch, lift, carry and return")
    assert any(it.grasp == "cylindrical" and it.sigma > 0.8 for it in probe.heard["hand/command"])
    assert rig.end() == 0


def test_the_twin_stands_in_for_the_servos(bench, profile_path):
    pytest.importorskip("mujoco")
    probe = bench.probe("joint_states", "markers", "twin/state", "study/grasp")
    options = "--set", "motors=twin", "--profile", profile_path, "--speed", 4, "--record", "bag"
    rig = bench.start("ubhand", *options)
    trial = probe.next("study/grasp")
    assert (trial.object, trial.grasp) == ("spray can", "power")
    assert trial.lifted and trial.held and trial.released and not trial.crushed
    assert any(it.step == "hold" and it.grip_force > 5 for it in probe.heard["twin/state"])
    heights = [
        it.markers[0].pose.position.z for it in probe.heard["markers"] if it.markers[0].ns == "twin"
    ]
    assert max(heights) - heights[0] == pytest.approx(LIFT_HEIGHT, abs=0.01)
    assert set(probe.heard["joint_states"][-1].name) >= {"stage_z", *load_hand("ubhand").joints}

    probe.next("twin/state", lambda it: it.object == "rigid ball" and it.height > 0.02)
    assert probe.call("stop").success
    states = probe.heard["twin/state"]
    count = len(states)
    wait_for(lambda: len(states) > count + 25, "physics to go on after a stop")
    assert states[-1].grip_force > 3 and states[-1].height > 0.01
    assert states[-1].height == pytest.approx(states[-5].height, abs=0.001)
    assert rig.end() == 0
    (section,) = grasp_sections([bench.folder / "bag"])
    assert section.tables[0][1][:6] == ["spray can", "power", "yes", "yes", "yes", "no"]


def test_the_sequence_waits_for_an_arm_that_does_not_follow():
    home = ARM.forward(ARM.posture())
    sequence = PickSequence(load_hand("gripper"), arm_layout(home))
    sequence.advance("parallel", 0.5, 0.025, home)
    assert sequence.step == "wait"  # A closed hand fetches nothing.
    for _ in range(400):
        sequence.advance("parallel", 0, 0.025, home)
    assert sequence.step == "approach" and "cannot follow" in sequence.problem
    assert np.linalg.norm((sequence.pose - home)[:3, 3]) < 0.11
    sequence.advance("parallel", 0, 0.025, sequence.pose)
    assert not sequence.problem
