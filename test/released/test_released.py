"""Files as each release stored them, from simulated signals. Add to them; never rewrite them."""

from itertools import groupby

import pytest

import myoros
from emg_driver.protocol import load_protocol
from emg_study.reaching.trials import read_trials
from harness import ROOT
from pam_valve_driver.robot import load_robot
from robot_bringup.decoding import own_profiles
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig
from synergy_controller.hand import load_hand
from synergy_controller.servos.wiring import Tendon, load_wiring

FIRST = ROOT / "test/released/1"
PERFORMED = ["neutral", "fist", "neutral", "open"]


def accepted(recording, profiles):
    names = (decision.verdict.accepted for decision, _ in myoros.decode(recording, profiles))
    return [name for name, _ in groupby(filter(None, names))]


@pytest.mark.parametrize("method", ["covariance", "meattini", "hudgins", "kim", "noh"])
def test_gesture_profiles_decode(method):
    recording = myoros.read_recording(FIRST / "simulated.npz")
    assert accepted(recording, myoros.Profile.load(FIRST / f"{method}.profile")) == PERFORMED


def test_burst_and_velocity_profiles_decode():
    recording = myoros.read_recording(FIRST / "simulated.npz")
    bursts, mbes, ison = (
        myoros.Profile.load(FIRST / f"{method}.profile") for method in ("bursts", "mbes", "ison")
    )
    assert accepted(recording, bursts) == ["fist"]
    assert [it.verdict.rejected for it, _ in myoros.decode(recording, mbes)] == [True]
    assert accepted(recording, ison)[:2] == ["still", "down"]


def test_bags_open_whole():
    bag, played = (myoros.read_recording(FIRST / name) for name in ("hand_bag", "simulated.npz"))
    assert (bag.samples[:] == played.samples).all() and bag.origin == played.origin == "simulated"
    assert [cue.name for _, cue in bag.cues] == accepted(bag, own_profiles(bag)) == PERFORMED
    assert len(read_trials([FIRST / "study_bag"])) == 1


def test_yaml_files_open(tmp_path):
    hand = load_hand(str(FIRST / "hand.yaml"))
    assert hand.tendon_map.tolist() == [[2], [-2]]
    assert load_wiring(str(FIRST / "servos.yaml"), hand).tendons["opener"] == Tendon(2, 530, -1)
    assert list(load_robot(str(FIRST / "muscles.yaml")).targets) == ["near", "far"]
    assert [step.seconds for step in load_protocol(str(FIRST / "protocol.yaml"))] == [3, 2, 3, 2]
    plan = make_plan(load_rig(str(FIRST / "rig.yaml")), {"source": "topic"}, tmp_path)
    machine = next(node for node in plan.nodes if node.name == "grasp_fsm")
    assert float(machine.parameters["closing_speed"]) == 0.8
