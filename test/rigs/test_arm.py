"""The arm, helicopter and fitts rigs, run whole. The real arm is a mock on real topics."""

import csv
from contextlib import contextmanager

import numpy as np
import pytest
from geometry_msgs.msg import PoseStamped, TwistStamped

from arm_controller.chain import Chain
from arm_controller.poses import pose_error, quaternion_of
from arms import SIX_JOINTS, MockArm
from emg_driver.bag.messages import read_messages
from emg_driver.formats import ReadOptions
from emg_driver.sim.wearer import SimulatedWearer
from emg_study.reaching.trials import read_trials
from emg_study.report import study_sections, write_trials_csv
from harness import wait_for
from wearers import Wearer

LWR = Chain.load("lwr4")


def sets(*pairs):
    return [word for pair in pairs for word in ("--set", pair)]


def test_two_simulated_players_compete_and_one_bag_holds_the_contest(bench):
    game = sets("task.sets=1", "task.cycles=1", "task.rest=0.2", "task.speed=2")
    players = [
        bench.start(
            *("helicopter", "--namespace", own, "--source", f"sim:seed={seed}", "--speed", 4),
            *("--record", own if own == "left" else "none", *game, *sets(f"rival={other}")),
        )
        for seed, (own, other) in enumerate([("left", "right"), ("right", "left")])
    ]
    assert [player.wait() for player in players] == [0, 0]
    bags = [bench.folder / "left"] * 2  # A trial that is in two bags counts once.
    trials = read_trials(bags[:1])
    assert len(trials) == len(read_trials(bags)) == 8 and all(it.reached for it in trials)
    left, right = ([it for it in trials if it.player == name] for name in ("left", "right"))
    assert [it.target for it in left] == [it.target for it in right]
    assert all(it.inputs.shape == (len(it.path) - 1, 4) for it in trials)
    wins = np.sign([b.seconds - a.seconds for a, b in zip(left, right, strict=True)])
    *_, (_, last) = read_messages(bags[0], ["study/state"])
    assert (last.score, last.rival_score) == ((wins > 0).sum(), (wins < 0).sum())
    assert study_sections(*bags)[0].title == "Helicopter task (simulated): results"
    write_trials_csv(bags, bench.folder / "trials.csv")
    with (bench.folder / "trials.csv").open() as file:
        assert [row["origin"] for row in csv.DictReader(file)] == ["simulated"] * 8


def test_a_gesture_decoder_plays_the_fitts_task_and_a_replay_gives_the_same_trials(bench):
    task = sets("task.sets=1", "task.cycles=1", "task.distances=0.4", "task.widths=0.2,0.35")
    times = sets("task.rest=0.2", "task.timeout=60")  # The player's way differs from run to run.
    bench.run("fitts", "--speed", 0, "--record", "live", *task, *times)
    bench.run("fitts", "--speed", 0, "--record", "again", "--source", "replay:live")
    live, again = (read_trials([bench.folder / name]) for name in ("live", "again"))
    assert [it.outcome for it in live] == ["reached"] * 2
    assert [(it.last_sample, it.seconds, it.travelled) for it in live] == [
        (it.last_sample, it.seconds, it.travelled) for it in again
    ]


def test_the_twin_turns_its_hand_and_touches_an_object_from_behind(bench):
    pytest.importorskip("mujoco")
    probe = bench.probe("study/trial")
    rig = bench.start(
        *("arm", "--speed", 0, "--record", "bag"),
        *sets("arm=twin", "stage=retention", "task.first_set=2", "task.rest=0.2"),
    )
    probe.next("study/trial", lambda it: it.outcome == "reached" and it.novel and it.trial > 1)
    assert rig.end() == 0
    states = [it for _, it in read_messages(bench.folder / "bag", ["joint_states"])]
    poses = np.array([LWR.forward(it.position) for it in states[::5]])
    assert np.ptp(poses[:, 2, 3]) < 1e-3
    assert abs(pose_error(poses[-1], poses[0])[5]) == pytest.approx(np.pi, abs=0.03)
    touch = [it for it in read_trials([bench.folder / "bag"]) if it.reached][-1]
    assert touch.path[-1, 1] > touch.target_y and np.abs(touch.path[0]).max() < 0.01


def test_the_arm_runs_on_a_recording_with_no_unit_and_without_mujoco(bench):
    (bench.folder / "mujoco.py").write_text("raise ImportError")
    bench.env["PYTHONPATH"] = str(bench.folder)
    samples = SimulatedWearer("", ReadOptions(500, "6")).perform("wrist").samples[:2500] * 1e6
    samples[2000:2200] = np.nan
    np.savez(bench.folder / "counts.npz", emg=samples, rate=500)
    bench.run(
        "arm", "--source", "replay:counts.npz", "--speed", 0, "--record", "bag", *sets("task=none")
    )
    commands = [it for _, it in read_messages(bench.folder / "bag", ["arm/command"])]

    def travel(start, stop):
        own = [it.position for it in commands if start <= it.tick.sample < stop]
        return np.linalg.norm((LWR.forward(own[-1]) - LWR.forward(own[0]))[:3, 3])

    assert travel(0, 1500) < 1e-3 and travel(1500, 2000) > 0.01
    assert not [it for it in commands if 2005 < it.tick.sample < 2200 and not it.holding]
    assert "myoros folder" in bench.run("arm", *sets("arm=twin", "record=none"), code=2).stderr


@contextmanager
def repeating(probe, period, send):
    timer = probe.node.create_timer(period, send)
    yield
    timer.cancel()


def enabled_until(probe, condition, what):
    wait_for(lambda: probe.call("enable").success, "the robot to be enabled")
    wait_for(condition, what)


def test_a_real_arm_moves_only_when_enabled_and_live_and_stops_on_a_fault(bench):
    (urdf := bench.folder / "six.urdf").write_text(SIX_JOINTS)
    probe = bench.probe("rig/state", "joint_states", "emg/velocity")
    arm = MockArm(probe.node, Chain.load(urdf), "/other")
    real = sets("arm=real", "output=position", f"urdf={urdf}", "arm_namespace=/other", "task=none")
    rig = bench.start("arm", "--source", "topic", *real, *sets("arm_controller.speed=0.1"))
    wearer = Wearer(bench, probe, channels=4)
    probe.next("rig/state", lambda it: it.ready)
    wait_for(lambda: "allow_simulated" in probe.call("enable").message, "the refusal")
    wearer.origin = "live"
    arm.put(first := arm.joints + 0.05)
    start = arm.place
    wearer.keep("neutral", 0.5)
    assert not arm.commands and probe.heard["joint_states"]
    steer(probe, wearer, lambda: np.linalg.norm(arm.place - start) > 0.02)
    assert np.abs(np.array(arm.commands[0].data) - first).max() < 0.005
    assert abs(arm.place[2] - start[2]) < 1e-3
    arm.silent = True
    probe.next("rig/state", lambda it: it.latched)
    wait_for(lambda: "joint_states" in probe.call("enable").message, "the refusal")
    count = len(arm.commands)
    wearer.keep("extension", 0.3)
    assert len(arm.commands) == count
    arm.silent, arm.stuck = False, True
    steer(probe, wearer, lambda: "does not follow" in probe.heard["rig/state"][-1].hold)
    assert rig.end() == 0


def steer(probe, wearer, condition):
    wearer.doing = "neutral"
    wait_for(lambda: probe.call("enable").success, "the robot to be enabled")
    probe.next("emg/velocity", lambda it: not it.tick.doubt)
    wearer.doing = "extension"
    wait_for(condition)


@pytest.mark.parametrize("from_desired", [False, True])
def test_a_lagging_arm_stops_smoothly_and_enable_does_not_move_it(bench, from_desired):
    probe = bench.probe("rig/state", "emg/velocity")
    arm = MockArm(probe.node, LWR, "", lag=15, from_desired=from_desired)
    rig = bench.start("arm", "--source", "topic", *sets("arm=real", "task=none"))
    wearer, start = Wearer(bench, probe, channels=4, origin="live"), arm.place
    probe.next("emg/velocity", lambda it: it.tick.doubt == "stopped")
    steer(probe, wearer, lambda: np.linalg.norm(arm.place - start) > 0.04)
    stopped_at = len(arm.places)
    assert probe.call("stop").success
    wearer.keep("extension", 1.0)
    # A busy machine may bring two messages in one cycle. A lunge would be four times this.
    assert np.linalg.norm(np.diff(arm.places[stopped_at:], axis=0), axis=1).max() < 0.008
    place = arm.place
    assert probe.call("enable").success
    wearer.keep("extension", 1.0)  # It began before Enable.
    wearer.keep("neutral", 1.0)
    assert not probe.heard["rig/state"][-1].hold and np.linalg.norm(arm.place - place) < 1e-3
    assert rig.end() == 0


@pytest.mark.parametrize("output", ["trajectory", "servo"])
def test_a_real_arm_follows_a_twist_and_a_pose_and_stops_when_they_end(bench, output):
    probe = bench.probe("rig/state")
    arm, twists, poses = (
        MockArm(probe.node, LWR, ""),
        *map(probe.publisher, ("arm/twist", "arm/pose")),
    )
    start, twist, pose = arm.place, TwistStamped(), PoseStamped()
    real = sets("arm=real", f"output={output}", "task=none", "arm_controller.signal=none")
    if output == "servo":
        assert "servo_scale=" in bench.run("arm", "--source", "topic", *real, code=2).stderr
    rig = bench.start("arm", "--source", "topic", *real, *sets("arm_driver.servo_scale=1,1"))
    probe.next("rig/state", lambda it: it.ready and it.latched)
    twist.twist.linear.y, twist.twist.linear.z = 0.06, 0.2  # z is off the plane.
    with repeating(probe, 0.02, lambda: twists.publish(twist)):
        enabled_until(probe, lambda: arm.place[1] > 0.02, "motion along y")
        assert np.abs(arm.place - start)[[0, 2]].max() < 1e-3
    at, turn, goal = pose.pose.position, pose.pose.orientation, start + np.array([0, 0, 0.03])
    at.x, at.y, at.z = goal.tolist()
    turn.x, turn.y, turn.z, turn.w = quaternion_of(LWR.forward(LWR.posture())).tolist()
    with repeating(probe, 0.02, lambda: poses.publish(pose)):
        wait_for(lambda: np.linalg.norm(arm.place - goal) < 0.003, "the pose")
    assert "stale" in probe.next("rig/state", lambda it: it.latched).hold
    if output == "servo":
        assert arm.commands[-1].twist == TwistStamped().twist
    assert rig.end() == 0


def test_the_task_takes_a_real_arm_back_only_on_a_start(bench):
    probe = bench.probe("rig/state", "emg/velocity", "study/state")
    arm = MockArm(probe.node, LWR, "")
    task = sets("arm=real", "task.rest=0.2", "task.timeout=1.5", "record=none")
    rig = bench.start("arm", "--source", "topic", *task)
    wearer, home = Wearer(bench, probe, channels=4, origin="live"), arm.place
    probe.next("emg/velocity", lambda it: it.tick.doubt == "stopped")
    wait_for(lambda: probe.call("enable").success)
    probe.next("study/state", lambda it: it.phase == "reach")
    wearer.keep("extension", 0.4)
    wearer.doing = "neutral"
    probe.next("study/state", lambda it: "press Start" in it.hold)
    wearer.keep("neutral", 0.3)
    place = arm.place
    wearer.keep("neutral", 1.0)
    assert np.linalg.norm(arm.place - place) < 1e-3 < np.linalg.norm(place - home) / 10
    assert probe.call("start").success
    wait_for(lambda: np.linalg.norm(arm.place - home) < 2e-3, "the way back")
    assert rig.end() == 0
