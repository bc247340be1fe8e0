"""The rigs that follow emg/axes, over real DDS."""

import csv

import numpy as np
import pytest
from emg_msgs.msg import Intent
from emg_msgs.srv import UseProfile

from arm_controller.chain import Chain
from arms import SIX_JOINTS_WITH_FLANGE, MockArm
from bags import read_bag
from emg_processing.learning.training import fit
from emg_runtime.motions import direction_of
from emg_study.prosthesis.limb import AXES
from emg_study.prosthesis.report import posture_sections
from harness import myoros, needs_data, save_npz, wait_for
from proportional_figures import blocks, trials
from public_data import people
from steered import taught


def saved(bench, profile):
    profile.save(path := bench.folder / "wearer.profile")
    return path


def test_the_simulated_wearer_completes_a_three_joint_target_and_the_bag_replays(bench):
    live, again, report = (bench.folder / it for it in ("live", "again", "report.html"))
    options = ["--profile", saved(bench, taught("proportional:together=3")), "--speed", 4]
    options += ["--set", "prosthesis.joints=3", "--set", "prosthesis.rest=1"]
    probe = bench.probe("study/posture_trial", "emg/axes")
    rig = bench.start("prosthesis", *options, "--record", live)
    assert probe.next("study/posture_trial", lambda it: it.completed).motion.count("+") == 2
    assert probe.call("stop").success
    probe.next("emg/axes", lambda it: it.tick.doubt == "stopped")
    rig.end()
    bench.run("prosthesis", "--source", f"replay:{live}", "--speed", 0, "--record", again)
    first, second = (
        [(it.tick.sample, it.tick.doubt, *it.values) for it in read_bag(bag)["emg/axes"]]
        for bag in (live, again)
    )
    assert second[: len(first)] == first
    myoros("report", live, "-o", report)
    assert "Target Achievement Control (simulated)" in report.read_text()


def short_test(bench, *settings):
    """Two trials."""
    settings = ["joints=1", "motions=flexion,pronation", "rest=0.5", "dwell=0.3", *settings]
    profile = saved(bench, taught("proportional"))
    return ["--profile", profile, "--speed", 4, *(f"--set=prosthesis.{it}" for it in settings)]


def test_a_prosthesis_test_is_kept_by_default_and_wearers_are_not_pooled(bench):
    for labels in (["wearer=ann", "condition=slow"], ["wearer=ann", "visit=2"], []):
        run = bench.run("prosthesis", *short_test(bench), *(f"--set={it}" for it in labels))
        assert "Recording to" in run.stdout + run.stderr
    bags = [it.parent for it in (bench.folder / "home").rglob("metadata.yaml")]
    (section,) = posture_sections(bags)
    assert [(*row[:3], row[6]) for row in section.tables[0][1:]] == [
        ("ann", "", "slow", "2"),
        ("ann", "2", "", "2"),
        ("unnamed", "", "", "2"),
    ]


def test_one_start_both_opens_the_bag_and_begins_the_task(bench):
    probe = bench.probe("study/state", "rig/recording")
    options = ["--set=task.wait=true", f"--set=task.folder={bench.folder / 'kept'}"]
    bench.start(
        "fitts", "--profile", saved(bench, taught("proportional")), "--record=none", *options
    )
    assert probe.next("study/state").phase == "ready"
    wait_for(lambda: probe.call("start").success)
    probe.next("study/state", lambda it: it.phase == "reach")
    assert probe.heard["rig/recording"][-1].data


def test_a_prosthesis_test_that_waited_for_start_replays_to_the_same_trials(bench):
    probe, kept = bench.probe("study/posture", "rig/recording"), bench.folder / "kept"
    options = short_test(bench, "wait=true", f"folder={kept}")
    rig = bench.start("prosthesis", *options, "--record", "none")
    home, intents = probe.next("study/posture").position[0], probe.publisher("sim/intent")
    wait_for(lambda: intents.get_subscription_count() > 1)
    intents.publish(Intent(gesture="supination", effort=0.5))
    assert probe.next("study/posture", lambda it: abs(it.position[0] - home) > 20).phase == "ready"
    intents.publish(Intent())
    wait_for(lambda: probe.call("start").success)
    probe.next("study/posture", lambda it: it.phase == "ready" and it.outcome)
    probe.next("rig/recording", lambda it: not it.data)
    assert rig.end() == 0
    (bag,), again = kept.iterdir(), bench.folder / "again"
    bench.run("prosthesis", "--source", f"replay:{bag}", "--speed", 0, "--record", again)
    first, second = (
        [(it.motion, it.completed, it.completion_seconds) for it in trials]
        for trials in (read_bag(it)["study/posture_trial"] for it in (bag, again))
    )
    assert len(first) == 2 and second == first


@pytest.mark.parametrize(
    ("rig", "node", "topic", "crawl"),
    [("prosthesis", "prosthesis", "study/posture", 1), ("fitts", "task", "study/state", 0.01)],
)
def test_a_trial_starts_over_when_the_profile_changes(bench, rig, node, topic, crawl):
    taught("proportional:together=3").save(other := bench.folder / "other.profile")
    options = ["--profile", saved(bench, taught("proportional")), "--record", "none"]
    for it in (f"speed={crawl}", "rest=0.5", "timeout=600", "dwell=10"):
        options += ["--set", f"{node}.{it}"]
    probe = bench.probe(topic)
    bench.start(rig, *options)
    before = probe.next(topic, lambda it: it.phase == "reach")
    assert probe.call("use_profile", UseProfile, path=str(other)).success
    new = probe.next(topic, lambda it: it.tick.profile != before.tick.profile).tick.profile
    first = next(it for it in probe.heard[topic] if it.tick.profile == new)
    assert (first.phase, first.trial, first.trials) == ("rest", before.trial, before.trials)


@needs_data
def test_real_pairs_move_two_joints_at_once(bench):
    def wanted(name):
        return "+" in name and set(direction_of(name)) <= set(AXES)

    first, later = blocks("combined", people("combined")[0])
    later, bag = trials(later, wanted), bench.folder / "bag"
    source = f"replay:{save_npz(bench.folder / 'pairs.npz', later)}"
    options = ["--profile", saved(bench, fit([first], "proportional")), "--set", "task=none"]
    options += ["--set", "prosthesis.speed=1"]  # No joint reaches its end.
    bench.run("prosthesis", "--source", source, "--speed", 0, "--record", bag, *options)
    states = read_bag(bag)["study/posture"]
    samples = np.array([it.tick.sample for it in states[1:]])
    steps, worked = np.diff([it.position for it in states], axis=0), []
    for start, stop, cue in (it for it in later.holds() if wanted(it[2].name)):
        signs = np.array([direction_of(cue.name).get(it, 0) for it in AXES])
        own = steps[(start <= samples) & (samples < stop)] * signs
        worked.append(((own > 0).sum(axis=1) == 2).mean() > 0.5)
    assert np.mean(worked) >= 0.8


def test_an_episode_of_the_teleoperated_twin_is_exported(bench):
    bag, table = bench.folder / "bag", bench.folder / "episodes.csv"
    probe = bench.probe("arm/command", "hand/command")
    profile = saved(bench, taught("proportional"))
    rig = bench.start("teleop", "--profile", profile, "--set", "arm=twin", "--record", bag)
    intents = probe.publisher("sim/intent")
    probe.next("arm/command", lambda it: not it.holding)
    assert not probe.call("episode/keep").success
    for mark in ("start", "discard", "start"):
        assert probe.call(f"episode/{mark}").success
    intents.publish(Intent(gesture="supination+fist", effort=0.5))
    probe.next("hand/command", lambda it: it.sigma > 0.9)
    assert probe.call("episode/keep").success and probe.call("stop").success
    stopped = probe.next("arm/command", lambda it: it.tick.doubt == "stopped")
    later = probe.next("arm/command", lambda it: it.tick.sample > stopped.tick.sample + 100)
    assert later.position == stopped.position
    rig.end()
    myoros("episodes", bag, "-o", table, "--rate", 10)
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert {it["episode"] for it in rows} == {"2"} and rows[1]["time"] == "0.1"
    assert all(float(rows[-1][it]) > 0 for it in ("emg_rms.8", "axis.fist", "command.closure"))
    assert float(rows[-1]["joint.jaw"]) > 0.015


def test_teleop_steers_a_real_arm_with_another_hand_on_it(bench):
    (urdf := bench.folder / "six.urdf").write_text(SIX_JOINTS_WITH_FLANGE)
    probe = bench.probe("rig/state", "hand/command", "emg/axes")
    arm, intents = MockArm(probe.node, Chain.load(urdf), "/own"), probe.publisher("sim/intent")
    robot = ["arm=real", f"urdf={urdf}", "arm_namespace=/own", "hand=gripper"]
    options = [word for it in [*robot, "allow_simulated=true"] for word in ("--set", it)]
    rig = bench.start("teleop", "--profile", saved(bench, taught("proportional")), *options)
    probe.next("emg/axes", lambda it: it.tick.doubt == "stopped")
    start = arm.place
    assert not arm.commands
    wait_for(lambda: probe.call("enable").success, "the robot to be enabled")
    probe.next("emg/axes", lambda it: not it.tick.doubt)
    intents.publish(Intent(gesture="supination+fist", effort=0.5))
    wait_for(lambda: arm.place[2] > start[2] + 0.03, "the tool to rise")
    assert len(probe.next("hand/command", lambda it: it.sigma > 0.3).joint_position) == 3
    arm.stuck = True
    intents.publish(Intent(gesture="flexion", effort=0.5))
    probe.next("rig/state", lambda it: it.latched and "arm" in it.hold)
    assert rig.end() == 0


def test_two_sites_close_the_hand_with_no_selecting(bench):
    bag, profile = bench.folder / "bag", saved(bench, taught("two_site"))
    options = ["--profile", profile, "--source", "sim:script=two_site", "--set", "control=axes"]
    bench.run("ubhand", *options, "--speed", 0, "--duration", 5.5, "--record", bag)
    closures = [it.sigma for it in read_bag(bag)["hand/command"]]
    assert max(closures) > 0.7 and closures[-1] < 0.3


def test_the_helicopter_flies_diagonally(bench):
    probe = bench.probe("study/trial", "emg/velocity")
    bench.start("helicopter", "--profile", saved(bench, taught("proportional")), "--speed", 3)
    probe.next("emg/velocity", lambda it: min(abs(it.x), abs(it.y)) > 0.2)
    probe.next("study/trial", lambda it: it.outcome == "reached")
