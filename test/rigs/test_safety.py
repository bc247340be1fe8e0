"""Doubt means hold, and only a present intention moves the robot, in the running ubhand rig."""

import os
import signal
from contextlib import closing
from dataclasses import replace

import numpy as np
import psutil
import pytest
from emg_msgs.msg import GraspReference, NodeStatus
from emg_msgs.srv import UseProfile
from rcl_interfaces.srv import DescribeParameters
from std_srvs.srv import Trigger

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from emg_runtime.ros import runner
from emg_runtime.ros.messages import block_message
from emg_runtime.samples import Block, Stream
from harness import Probe, install, wait_for
from wearers import Wearer


def grip(probe, wearer):
    wearer.doing = "fist"
    probe.next("grasp/state", lambda it: it.state == "power")
    wearer.doing = "neutral"
    probe.next("grasp/state", lambda it: it.armed)
    wearer.doing = "fist"
    return probe.next("hand/command", lambda it: it.sigma == 1)


SLOW_DECODER = """
import os, time
from emg_processing.methods.meattini import Meattini

class Slow(Meattini):
    def statistics(self, windows):
        time.sleep(0.3 * len(windows) * os.path.exists("slow"))  # A hop is 0.2 s.
        return super().statistics(windows)
"""


def goals(command):
    return list(command.motor_position), list(command.motor_stiffness)


def test_holds_on_silence_nan_and_stop_until_enabled(bench, profile_path):
    probe = bench.probe("hand/command", "grasp/state", "rig/state")
    rig = bench.start("ubhand", "--source", "topic", "--profile", profile_path)
    wearer = Wearer(bench, probe)
    closed = grip(probe, wearer)
    for fault, reason in [("silent", "stale"), ("nan", "not finite")]:
        wearer.doing = fault
        held = probe.next("hand/command", lambda it, reason=reason: reason in it.tick.doubt)
        probe.next("rig/state", lambda it: it.latched)
        assert reason in probe.call("enable").message
        assert held.sigma == 1 and goals(probe.next("hand/command")) == goals(held)
        wearer.doing = "neutral"
        wait_for(lambda: probe.call("enable").success)
        probe.next("rig/state", lambda it: not it.hold)

    assert probe.call("stop").success
    held = probe.next("hand/command", lambda it: it.holding)
    wearer.keep("open", 2.0)
    assert goals(probe.next("hand/command")) == goals(held)
    assert probe.call("enable").success
    wearer.keep("open", 1.0)  # It began before Enable.
    wearer.keep("neutral", 1.0)
    moving = probe.next("hand/command", lambda it: not it.holding)
    assert goals(moving) == goals(held) and moving.motor_position == closed.motor_position
    wearer.doing = "open"
    probe.next("hand/command", lambda it: it.grasp == "")
    steps = np.diff([it.joint_position for it in probe.heard["hand/command"]], axis=0)
    assert np.abs(steps).max() <= 3 * 0.025 + 1e-9
    assert rig.end() == 0


def test_the_force_rig_forgets_what_was_done_during_a_stop(bench):
    profile = bench.folder / "noh.profile"
    train([SimulatedWearer("", ReadOptions(200)).perform("noh")], "noh").save(profile)
    probe = bench.probe("hand/command", "rig/state")
    rig = bench.start("force", "--source", "topic", "--profile", profile)
    wearer = Wearer(bench, probe, rate=200)
    for gesture in ("neutral", "fist", "neutral"):
        wearer.keep(gesture, 1.3)
    wearer.doing = "cocontraction"
    closed = probe.next("hand/command", lambda it: it.sigma == 1)
    assert probe.call("stop").success
    for gesture in ("neutral", "open"):
        wearer.keep(gesture, 1.3)
    assert probe.call("enable").success
    wearer.keep("neutral", 1.0)
    assert probe.next("hand/command", lambda it: not it.holding).sigma == closed.sigma
    wearer.doing = "open"
    probe.next("hand/command", lambda it: it.sigma == 0)
    assert rig.end() == 0


def test_strangers_and_unsuitable_profiles_neither_move_nor_end_the_rig(
    bench, calibration, profile, profile_path
):
    probe = bench.probe("hand/command", "grasp/state", "rig/state")
    rig = bench.start("ubhand", "--source", "topic", "--profile", profile_path, "--record", "bag")
    wearer = Wearer(bench, probe)
    grip(probe, wearer)
    gripped_at = len(probe.heard["hand/command"])
    references, blocks = probe.publisher("grasp/reference"), probe.publisher("emg/raw")
    wait_for(blocks.get_subscription_count)
    for _ in range(5):
        references.publish(GraspReference(tick=probe.next("hand/command").tick))
        blocks.publish(block_message(Block(np.ones((5, 3))), Stream(200, 3), 0, 0, "live"))
        wearer.keep("neutral", 0.1)
    wait_for(lambda: "Ignored a block" in rig.output)
    assert probe.call("stop").success
    others = {
        "select no grasp": train([calibration], classes=["neutral", "open"]),
        "held-out": replace(profile, doubt="It failed its held-out test."),
    }
    for reason, other in others.items():
        other.save(path := bench.folder / "other.profile")
        assert reason in probe.call("use_profile", UseProfile, path=str(path)).message
    assert "No robot runs" in bench.run("ubhand", "--profile", path, code=2).stderr
    assert probe.call("enable").success
    wearer.keep("neutral", 0.5)
    assert {it.sigma for it in probe.heard["hand/command"][gripped_at:]} == {1}
    assert rig.end() == 0
    assert read_recording(bench.folder / "bag").stream == wearer.stream


def test_a_decoder_that_falls_behind_a_live_signal_stops_the_rig(bench, calibration):
    (bench.folder / "slow.py").write_text(SLOW_DECODER)
    install(bench, {"myoros.methods": {"slow": "slow:Slow"}})
    replace(train([calibration], "meattini"), method="slow").save(bench.folder / "p")
    probe = bench.probe("hand/command", "rig/state")
    rig = bench.start("ubhand", "--source", "topic", "--profile", "p")
    wearer = Wearer(bench, probe, origin="live")
    wearer.keep("neutral", 1.0)
    assert not probe.heard["rig/state"][-1].latched
    (slow := bench.folder / "slow").touch()
    assert probe.next("rig/state", lambda it: "cannot keep up" in it.hold).latched
    probe.next("hand/command", lambda it: it.holding)
    assert "cannot keep up" in probe.call("enable").message
    slow.unlink()
    wearer.keep("neutral", 1.0)
    assert probe.next("hand/command").holding
    wait_for(lambda: probe.call("enable").success)
    probe.next("hand/command", lambda it: not it.holding)
    assert rig.end() == 0 and "a quicker decoder" in rig.output


def test_choosing_the_first_profile_starts_no_robot(bench, profile_path):
    probe = bench.probe("hand/command", "rig/state")
    rig = bench.start("ubhand", "--source", "topic")
    wearer = Wearer(bench, probe)
    probe.next("rig/state", lambda it: "no profile" in it.hold)
    assert probe.call("use_profile", UseProfile, path=str(profile_path)).success
    wearer.keep("neutral", 0.6)
    wearer.keep("fist", 1.5)
    assert probe.heard["rig/state"][-1].latched
    assert not any(it.grasp for it in probe.heard["hand/command"])
    assert rig.end() == 0


def test_a_driver_that_latches_again_at_once_stops_the_others(bench, profile_path):
    """The supervisor never sees this one unlatched."""
    probe = bench.probe("rig/state", "rig/engagement")
    rig = bench.start("ubhand", "--profile", profile_path)
    run = probe.next("rig/state", lambda it: it.ready and not it.hold).run

    def switches():
        """A gesture's event may follow an Enable's before the call has been answered."""
        return [it.kind for it in probe.heard["rig/engagement"] if it.kind in ("stop", "enable")]

    with closing(Probe(bench.domain, name="driver")) as driver:
        for verb in ("enable", "stop"):
            driver.node.create_service(
                Trigger, f"~/{verb}", lambda *_: Trigger.Response(success=True)
            )
        status = NodeStatus(run=run, node="driver", guarded=True, hold="it is hot", latched=True)
        statuses = driver.publisher("rig/status")
        driver.node.create_timer(0.1, lambda: statuses.publish(status))
        for status.faults in (1, 2):
            wait_for(lambda: switches()[-1:] == ["stop"], "the driver's fault to stop the rig")
            wait_for(lambda: probe.call("enable").success)
            wait_for(lambda: switches()[-1:] == ["enable"], "Enable")
    assert rig.end() == 0


@pytest.mark.parametrize(("given", "expected"), [("localhost", "LOCALHOST"), ("subnet", "SUBNET")])
def test_only_the_rig_s_own_argument_widens_discovery(monkeypatch, given, expected):
    environment = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SUBNET", "ROS_STATIC_PEERS": "127.0.0.1"}
    monkeypatch.setattr(os, "environ", environment | {runner.DISCOVERY: given})
    runner.configure_dds()
    assert os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] == expected
    assert ("ROS_STATIC_PEERS" in os.environ) == (given == "subnet")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_ends_the_run_and_leaves_no_process(bench, profile_path, number):
    probe = bench.probe("hand/command")
    rig = bench.start("ubhand", "--profile", profile_path, "--record", "bag")
    probe.next("hand/command", lambda it: not it.holding)
    children = rig.children()
    assert children
    assert rig.end(number) == (-number if number == signal.SIGKILL else 0)
    psutil.wait_procs(children, timeout=15)
    assert all(not it.is_running() or it.status() == psutil.STATUS_ZOMBIE for it in children)
    assert (bench.folder / "bag/bag_0.mcap").read_bytes().endswith(b"\x89MCAP0\r\n")
    if number != signal.SIGKILL:
        probe.next("hand/command", lambda it: it.tick.doubt == "the run has ended")


@pytest.mark.alone
def test_a_killed_node_ends_the_run_with_the_hand_held(bench, profile_path):
    probe = bench.probe("hand/command")
    rig = bench.start("ubhand", "--profile", profile_path, "--separate")
    probe.next("hand/command", lambda it: it.sigma > 0.5)
    rig.child("gesture").kill()
    assert rig.wait() == 1
    assert "gesture has ended" in rig.output
    assert probe.next("hand/command", lambda it: it.holding).sigma > 0.5


def test_a_second_rig_needs_its_own_namespace(bench, profile_path):
    probe = bench.probe("hand/command")
    first = bench.start("ubhand", "--profile", profile_path)
    probe.next("hand/command")
    assert "--namespace" in bench.run("ubhand", "--profile", profile_path, code=2).stderr
    bench.run("ubhand", "--profile", profile_path, "--namespace", "left", "--duration", 0.5)
    assert first.end() == 0


def test_a_parameter_s_bounds_reach_its_descriptor(bench, profile_path):
    rig = bench.start("ubhand", "--profile", profile_path)
    answer = bench.probe().call(
        "grasp_fsm/describe_parameters", DescribeParameters, names=["deadband"]
    )
    (bounds,) = answer.descriptors[0].floating_point_range
    assert (bounds.from_value, bounds.to_value) == (0, 0.9)
    assert rig.end() == 0
