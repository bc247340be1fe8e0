import numpy as np
import pytest
from emg_msgs.msg import Intent
from emg_msgs.srv import UseProfile

from arm_controller.chain import Chain
from emg_processing.learning.training import train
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


def test_the_twin_stands_in_for_the_servos(bench, calibration, profile_path):
    pytest.importorskip("mujoco")
    train([calibration], "meattini").save(other := bench.folder / "other.profile")
    probe = bench.probe("joint_states", "markers", "twin/state", "study/grasp")
    probe.listen("emg/gesture", "rig/state")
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
    intents = probe.publisher("sim/intent")
    wait_for(intents.get_subscription_count)

    def keep(gesture, seconds):
        intents.publish(Intent(gesture=gesture, effort=0.5))
        due = probe.next("emg/gesture", lambda it: it.accepted == gesture).tick.sample
        probe.next("emg/gesture", lambda it: it.tick.sample > due + seconds * it.tick.rate)

    height = states[-1].height
    keep("open", 2)
    keep("neutral", 0.5)
    assert probe.call("use_profile", UseProfile, path=str(other)).success
    wait_for(lambda: probe.call("enable").success)
    keep("neutral", 4)
    assert not probe.next("rig/state").hold
    assert states[-1].grip_force > 3 and states[-1].height == pytest.approx(height, abs=0.003)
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


def test_the_sequence_runs_once_for_each_selection_and_waits_after_a_stop():
    sequence = PickSequence(load_hand("gripper"), arm_layout(ARM.forward(ARM.posture())))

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
