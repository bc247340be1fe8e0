"""Recording and replaying the ubhand rig over real DDS."""

from dataclasses import replace

import numpy as np
import pytest
from emg_msgs.msg import Intent
from emg_msgs.srv import Record, UseProfile

from bags import decisions, decoded, read_bag
from emg_driver.formats import read_recording
from emg_processing.learning.training import train
from harness import myoros, needs_data, save_npz
from public_data import DATA, grasps_made, splice_grasps
from wearers import Wearer


def assert_three_grasps(bag):
    made = grasps_made((it.grasp or "selecting", it.sigma) for it in bag["grasp/reference"])
    assert [name for name, sigma in made if sigma > 0.8] == ["power", "tripodal", "ulnar"]
    assert np.ptp([it.position for it in bag["joint_states"]], axis=0).max() > 0.9


@pytest.mark.alone
def test_the_demo_records_a_bag_that_replays_and_decodes_the_same(bench):
    live, again = bench.folder / "live", bench.folder / "again"
    options = ["--speed", 0, "--duration", 27.5, "--set", "grasp_fsm.closing_speed=1.1"]
    assert "simulated" in bench.run("ubhand", *options, "--record", live).stdout
    bag = read_bag(live)
    assert_three_grasps(bag)
    assert sum(len(block.samples) for block in bag["emg/raw"]) == 27500 * 8
    assert {"emg/cue", "emg/rms", "emg/features", "emg/drives", "hand/command"} <= set(bag)
    assert {"emg/profile", "rig/config", "robot_description", "markers"} <= set(bag)
    bench.run("ubhand", "--source", f"replay:{live}", "--speed", 0, "--separate", "--record", again)
    replayed = read_bag(again)
    assert decisions(replayed) == decisions(bag) == decoded(live)
    states = [
        [(it.tick.sample, it.state) for it in each["grasp/state"]] for each in (bag, replayed)
    ]
    assert states[0] == states[1]
    assert {block.origin for block in replayed["emg/raw"]} == {"simulated"}
    assert read_recording(live).classes == ["neutral", "fist", "open", "three_fingers", "pinch"]


def test_a_change_of_profile_is_recorded_and_replayed(bench, calibration, profile_path):
    live, again, other = (bench.folder / name for name in ("live", "again", "other.profile"))
    train([calibration], "meattini").save(other)
    probe = bench.probe("grasp/state", "emg/gesture", "grasp/reference")
    intents = probe.publisher("sim/intent")
    options = "--source", "sim:script=rest", "--record", live, "--speed", 2
    rig = bench.start("ubhand", "--profile", profile_path, *options)
    assert not probe.call("use_profile", UseProfile, path="missing").success

    def make(gesture, condition):
        intents.publish(Intent(gesture=gesture, effort=0.5))
        probe.next("grasp/state", condition)

    probe.next("emg/gesture", lambda it: it.accepted == "neutral")
    make("fist", lambda it: it.state == "power")
    make("neutral", lambda it: it.armed)
    make("fist", lambda it: it.closed)
    assert "closed" in probe.call("use_profile", UseProfile, path=str(other)).message
    make("open", lambda it: not it.closed)
    assert probe.call("use_profile", UseProfile, path=str(other)).success
    intents.publish(Intent(gesture="fist", effort=0.5))
    fist = probe.next("emg/gesture", lambda it: it.tick.hop == 200 and it.name == "fist")
    probe.next("grasp/reference", lambda it: it.tick.sample > fist.tick.sample)
    assert rig.end() == 0
    bench.run("ubhand", "--source", f"replay:{live}", "--speed", 0, "--record", again)
    made, replayed = decisions(read_bag(live), interrupted=True), decisions(read_bag(again))
    assert replayed == decoded(live) and replayed[: len(made)] == made
    assert made[-1][0] >= fist.tick.sample


def test_a_bag_begun_in_a_closed_grasp_with_a_stop_in_it_replays(bench, profile_path):
    live, again = bench.folder / "live", bench.folder / "again"
    probe = bench.probe("rig/state", "grasp/reference", "rig/recording")
    rig = bench.start("ubhand", "--source", "topic", "--profile", profile_path)
    wearer = Wearer(bench, probe)
    for gesture, seconds in [("fist", 1.2), ("neutral", 0.8), ("fist", 1.3)]:
        wearer.keep(gesture, seconds)
    assert probe.call("record", Record, path=str(live)).success
    wearer.keep("neutral", 1.0)
    for service, gesture, seconds in [("stop", "open", 1.5), ("enable", "neutral", 0.8)]:
        assert probe.call(service).success
        wearer.keep(gesture, seconds)
    assert probe.next("grasp/reference").sigma == 1
    wearer.keep("open", 2.0)
    wearer.doing = "silent"
    probe.next("grasp/reference", lambda it: it.tick.sample == wearer.sent - 1)
    assert rig.end() == 0
    first = read_bag(live)["emg/raw"][0].first
    made = [
        (it.tick.sample - first, it.grasp or "selecting", it.sigma, it.xi)
        for it in probe.heard["grasp/reference"]
        if it.tick.sample >= first and not it.tick.doubt
    ]
    assert (made[0][2], made[-1][1]) == (1, "selecting")
    assert [(it[0], *it[3:]) for it in decoded(live)] == made
    bench.run("ubhand", "--source", f"replay:{live}", "--speed", 0, "--record", again)
    assert decisions(read_bag(again)) == decoded(live) == decoded(again)


def test_a_profile_that_selects_nothing_is_told_so(bench, calibration):
    train([calibration], classes=["neutral", "open"]).save(path := bench.folder / "p")
    assert "select no grasp" in bench.run("ubhand", "--profile", path, code=2).stderr


@needs_data
@pytest.mark.parametrize("person", ["p05"])
def test_real_emg_drives_the_hand(bench, person):
    profile, bag = bench.folder / "wearer.profile", bench.folder / "bag"
    myoros("train", DATA / f"3dc/{person}_train.npz", "-o", profile)
    splice = splice_grasps(read_recording(DATA / f"3dc/{person}_test.npz"))
    source = f"replay:{save_npz(bench.folder / 'splice.npz', splice)}"
    bench.run("ubhand", "--source", source, "--profile", profile, "--record", bag, "--speed", 0)
    assert_three_grasps(read_bag(bag))
    assert decisions(read_bag(bag)) == decoded(bag)


@pytest.mark.alone
def test_a_replay_s_channels_are_matched_by_name_and_keep_their_names(
    bench, calibration, performance
):
    names, order = np.array(list("abcdefgh")), [7, 0, 3, 1, 2, 6, 5, 4]
    named = replace(calibration, stream=replace(calibration.stream, names=tuple("abcdefgh")))
    train([named]).save(bench.folder / "p")
    np.savez(
        bench.folder / "s.npz", emg=performance.samples[:6000, order], rate=1000, names=names[order]
    )
    options = "--profile", "p", "--speed", 0, "--separate", "--record", "bag"
    bench.run("ubhand", "--source", "replay:s.npz", *options)
    made = decisions(read_bag(bench.folder / "bag"))
    assert made[-1][3:5] == ("power", 1) and made == decoded(bench.folder / "bag")
