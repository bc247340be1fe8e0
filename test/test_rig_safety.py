"""Doubt means hold, in the running ubhand rig."""

import signal
import threading
import time

import numpy as np
import psutil
import pytest

from emg_driver.sim.forearm import Forearm
from emg_runtime.messages import block_message
from emg_runtime.samples import Block, Stream
from harness import wait_for


class Wearer:
    """Publishes simulated EMG as someone else's driver would."""

    def __init__(self, bench, probe):
        self.doing = "neutral"
        self._output, self._ending = probe.publisher("emg/raw"), threading.Event()
        thread = threading.Thread(target=self._run)
        thread.start()
        bench.callback(thread.join)
        bench.callback(self._ending.set)

    def _run(self):
        forearm, first, due = Forearm(1000, 8), 0, time.monotonic()
        while not self._ending.wait(max((due := due + 0.05) - time.monotonic(), 0)):
            doing = self.doing
            if doing != "silent":
                samples = forearm.contract(50, "open" if doing == "nan" else doing, 0.5, 0)
                block = Block(samples * (np.nan if doing == "nan" else 1))
                self._output.publish(
                    block_message(block, Stream(1000, 8, "V"), first, 0, "simulated")
                )
                first += 50


def goals(command):
    return list(command.motor_position), list(command.motor_stiffness)


def test_holds_on_silence_nan_and_stop_until_enabled(bench, profile_path):
    probe = bench.probe("hand/command", "grasp/state", "rig/state")
    rig = bench.start("ubhand", "--source", "topic", "--profile", profile_path)
    probe.next("rig/state", lambda it: it.ready)
    wearer = Wearer(bench, probe)
    wearer.doing = "fist"
    probe.next("grasp/state", lambda it: it.state == "power")
    wearer.doing = "neutral"
    probe.next("grasp/state", lambda it: it.armed)
    wearer.doing = "fist"
    probe.next("hand/command", lambda it: it.sigma == 1)

    for fault, reason in [("silent", "stale"), ("nan", "not finite")]:
        wearer.doing = fault
        held = probe.next("hand/command", lambda it, reason=reason: reason in it.tick.doubt)
        probe.next("rig/state", lambda it: it.latched)
        assert reason in probe.call("enable").message
        assert held.sigma == 1 and goals(probe.next("hand/command")) == goals(held)
        wearer.doing = "fist"
        wait_for(lambda: probe.call("enable").success)
        probe.next("rig/state", lambda it: not it.hold)

    assert probe.call("stop").success
    held = probe.next("hand/command", lambda it: it.holding)
    wearer.doing = "open"
    probe.next("grasp/state", lambda it: it.state == "selecting")
    assert held.sigma == 1 and goals(probe.next("hand/command")) == goals(held)
    assert probe.call("enable").success
    probe.next("hand/command", lambda it: it.grasp == "")
    steps = np.diff([it.joint_position for it in probe.heard["hand/command"]], axis=0)
    assert np.abs(steps).max() <= 3 * 0.025 + 1e-9
    assert rig.end() == 0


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
