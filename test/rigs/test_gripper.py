import numpy as np
import pytest
from emg_msgs.msg import Intent
from emg_msgs.srv import UseProfile

from arm_controller.chain import Chain
from arms import MockArm
from emg_processing.learning.training import train
from emg_study.grasp_report import grasp_sections
from emg_study.pick_sequence import LIFT_HEIGHT, arm_layout, pick_pose
from harness import wait_for
from synergy_controller.hand import load_hand
from wearers import Wearer

ARM = Chain.load("lwr4")


def test_without_mujoco_the_arm_goes_through_the_sequence(bench, profile_path, tmp_path):
    (tmp_path / "mujoco.py").write_text("raise ImportError")
    bench.env["PYTHONPATH"] = f"{tmp_path}:{bench.env.get('PYTHONPATH', '')}"
    probe = bench.probe("joint_states", "hand/command")
    rig = bench.start("gripper", "--profile", profile_path, "--speed", 2)
    layout = arm_layout(ARM.forward(ARM.posture()))
    pick = pick_pose(load_hand("gripper").seats["cylindrical"], layout)[:3, 3]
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


def test_a_real_arm_is_planned_for_from_where_it_stands(bench, profile_path):
    probe = bench.probe("rig/state", "grasp/reference")
    arm = MockArm(probe.node, ARM, "")
    arm.put(ARM.posture() + 0.1)
    start = arm.place
    options = ["--set", "arm=real", "--set", "allow_simulated=true"]
    rig = bench.start("gripper", "--profile", profile_path, "--source", "topic", *options)
    wearer = Wearer(bench, probe)
    wait_for(lambda: probe.call("enable").success, "Enable")
    wearer.keep("neutral", 1.0)
    assert np.linalg.norm(arm.place - start) < 1e-3
    wearer.keep("pinch", 1.2)
    wearer.doing = "neutral"
    wait_for(lambda: arm.place[1] < start[1] - 0.1, "the approach")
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
