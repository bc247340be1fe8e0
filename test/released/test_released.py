"""Files as each release stored them, from simulated signals. Add to them; never rewrite them."""

from itertools import groupby

import pytest

import myoros
from emg_dashboard.library import Library
from emg_driver.protocol import load_protocol
from emg_study.design import load_design
from emg_study.reaching.trials import read_trials
from harness import ROOT
from pam_valve_driver.robot import load_robot
from robot_bringup.decoding import own_profiles
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig
from synergy_controller.hand import load_hand
from synergy_controller.servos.wiring import Tendon, load_wiring

FIRST, SECOND = ROOT / "test/released/1", ROOT / "test/released/2"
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


@pytest.mark.parametrize("name", ["custom", "onnx", "wearers/first/two_site"])
def test_version_2_profiles_decode(name):
    recording = myoros.read_recording(FIRST / "simulated.npz")
    assert accepted(recording, myoros.Profile.load(SECOND / f"{name}.profile")) == PERFORMED


def test_a_proportional_profile_closes_and_opens():
    recording = myoros.read_recording(FIRST / "simulated.npz")
    profile = myoros.Profile.load(SECOND / "wearers/first/proportional.profile")
    fist = [it.verdict.axes.get("fist", 0) for it, _ in myoros.decode(recording, profile)]
    assert [way for way, _ in groupby(it > 0 for it in fist if abs(it) > 0.3)] == [True, False]


def test_an_everyday_profile_wakes_and_knows_its_brief_gestures():
    recording = myoros.read_recording(SECOND / "brief.npz")  # fist, the wake gesture, fist, open
    profile = myoros.Profile.load(SECOND / "everyday.profile")
    assert profile.brief == ("fist", "open") and len(profile.everyday["ignored"])
    assert [it for it in accepted(recording, profile) if it != "neutral"] == ["fist", "open"]


def test_a_version_2_hand_opens():
    hand = load_hand(str(SECOND / "hand.yaml"))
    hook = hand.synergies["hook"]
    assert hand.tendon_map.tolist() == [[2, 1]] and hand.selection == {"pinch": "hook"}
    assert [*hook.origin, *hook.direction] == pytest.approx([0, 0.2, 0, 0.7])


def test_a_study_and_its_wearers_open():
    runs = load_design(SECOND / "study.yaml").runs("second")
    assert [it.condition for it in runs] == ["seated", "time", "time", "seated"]
    library = Library(SECOND, "first")
    assert library.last_labels() == ("first", "2", "time")
    used = [library.usual_profile(it).stem for it in ("time", "seated")]
    assert used == ["two_site", "proportional"] and [it.score for it in library.scores()] == [0.8]
