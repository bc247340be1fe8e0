"""The whole ubhand rig, from an emulated sensor to 25 emulated servos, judged on the servo wire."""

import signal
from contextlib import closing

import numpy as np
import psutil
import pytest
from emg_msgs.srv import UseProfile

from emg_driver.emulators.sensor import SensorEmulator
from emg_processing.learning.training import train
from emg_runtime.ros.topics import TOPICS
from harness import Probe, wait_for
from servo_bench import Wire, wire_up
from synergy_controller.hand import load_hand
from synergy_controller.servos.emulator import emulate

HAND = load_hand("ubhand")
# The fastest that the joints' speed limits let a motor turn in the longest cycle, and a tick.
LARGEST_STEP = 0.03 * (np.abs(HAND.tendon_map) @ HAND.speed).max() + 0.006
QUICK = ["grasp_fsm.select_dwell=0.2", "grasp_fsm.release_dwell=10", "grasp_fsm.closing_speed=3"]


class Lab:
    def __init__(self, bench, wire_format="myoros", emulated=True):
        folder, self.bench = bench.folder, bench
        self.sensor = bench.enter_context(SensorEmulator(folder / "sensor", format=wire_format))
        self.chain = bench.enter_context(emulate(folder / "bus", {}))
        if not emulated:  # The same servos, but with nothing to tell them from real ones.
            self.chain.port.unplug()
            self.chain.port.mark = (0, 0)
            self.chain.port.plug()
        self.wire, self.wiring = Wire(self.chain), wire_up(self.chain, HAND)
        self.wiring.save(folder / "servos.yaml")
        train([self.sensor.calibration()]).save(folder / "me.profile")
        self.probe = bench.probe("rig/state", "grasp/reference", "grasp/state", "joint_states")
        power = HAND.synergies["power"]
        self.fist = power.origin + power.direction
        self.options = ["--rate", 200] if wire_format == "line" else []

    @property
    def state(self):
        return self.probe.heard["rig/state"][-1]

    def start(self, *options, source=None):
        """Until `enable`, nothing at all is written."""
        self.sensor.steer("neutral", 0.5)
        written, runs = len(self.wire.writes), {it.run for it in self.probe.heard["rig/state"]}
        settings = [f"--set={it}" for it in ["motors=dynamixel", "servos=servos.yaml", *QUICK]]
        signal_from = source or [self.sensor.source, "--profile", "me.profile", *self.options]
        self.rig = self.bench.start("ubhand", "--source", *signal_from, *settings, *options)
        self.probe.next("rig/state", lambda it: it.run not in runs and it.ready and it.latched)
        self.probe.next("grasp/reference", lambda it: not it.tick.doubt)
        assert len(self.wire.writes) == written

    def keep(self, gesture, seconds):
        """Return once the rig has decided on this much of the gesture."""
        self.sensor.steer(gesture, 0.5)
        tick = self.probe.next("grasp/reference").tick
        self.probe.next(
            "grasp/reference", lambda it: it.tick.sample > tick.sample + seconds * tick.rate
        )

    def enable(self):
        """A relaxed wearer is then engaged, and the servos stay where they are."""
        wait_for(lambda: self.probe.call("enable").success, "the robot to be enabled")
        self.probe.next("rig/state", lambda it: not it.hold)
        self.keep("neutral", 0.8)

    def until(self, condition):
        def met():
            assert not self.state.latched, self.state.hold
            return condition()

        wait_for(met)

    def grip(self):
        self.enable()
        for gesture, armed in [("fist", False), ("neutral", True)]:
            self.sensor.steer(gesture, 0.5)
            self.probe.next(
                "grasp/state", lambda it, armed=armed: it.state == "power" and it.armed >= armed
            )
        self.close()

    def close(self):
        self.sensor.steer("fist", 0.6)
        self.until(lambda: self.slack() < 0.01 and not self.state.hold)
        self.gripped_at = len(self.wire.writes) - 1

    def open_and_close(self):
        self.assert_grip_kept()
        self.sensor.steer("open", 0.5)
        self.until(lambda: self.slack() > 0.5)
        self.close()
        assert self.wire.largest_step() <= LARGEST_STEP

    def slack(self):
        """How far, in rad, the goals on the wire are from the closed power grasp."""
        return self.slack_of(self.wire.registers("goal"))

    def slack_of(self, goals):
        zeros, signs = np.array([(it.zero, it.sign) for it in self.wiring.tendons.values()]).T
        angles = signs * (goals - zeros) * self.chain.servos[1].model.radians_per_tick
        return np.abs(angles - HAND.tendon_map @ self.fist).max()

    def assert_grip_kept(self):
        writes = self.wire.writes[self.gripped_at :]
        assert max(self.slack_of(write.goals) for write in writes) < 0.03
        assert all(all(write.torques) for write in writes)
        # A slope is softness. The wearer's own effort may move it by one step.
        assert max(write.gains[0] for write in writes) <= 2 * writes[0].gains[0]

    def survive(self, fault, remedy, reason, signal_goes_on=False):
        """The wearer opens their hand during the fault. The robot's opens only for a new one."""
        said = len(self.rig.output)
        fault()
        self.probe.next("rig/state", lambda it: it.latched)
        if signal_goes_on:
            self.keep("open", 1.0)
        # Not the status line alone: it keeps the first cause, which may be a busy machine's stall.
        wait_for(lambda: reason in self.rig.output[said:], f"the rig to say {reason!r}")
        if remedy:
            assert not self.probe.call("enable").success
            self.sensor.steer("open", 0.5)
            remedy()
        self.probe.next("grasp/reference", lambda it: not it.tick.doubt)
        self.keep("open", 0.5)
        self.enable()
        self.open_and_close()

    def end(self, how, code):
        children = self.rig.children()
        how()
        assert self.rig.wait() == code
        wait_for(lambda: not any(map(is_alive, children)), "every process to end")
        self.assert_grip_kept()

    def resume(self, *options):
        """A new run takes the grip over, and keeps it until the wearer opens."""
        self.start(*options)
        self.enable()
        self.open_and_close()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_faults_of_the_sensor(bench):
    lab = Lab(bench)
    lab.start()
    lab.grip()
    lab.probe.next("joint_states", lambda it: np.allclose(it.position, lab.fist, atol=0.03))
    lab.survive(lab.sensor.unplug, lab.sensor.plug, "stale")
    for fault, reason in [("silent", "No samples come"), ("garbage", "stale"), ("off", "flat")]:
        lab.survive(lambda fault=fault: lab.sensor.fault(fault), lab.sensor.mend, reason)
    assert lab.rig.end() == 0


def test_nan_stop_and_faults_of_the_servos(bench):
    lab = Lab(bench, "line")
    lab.start()
    lab.grip()
    lab.survive(lambda: lab.sensor.fault("nan"), lab.sensor.mend, "not finite")
    lab.survive(lambda: lab.probe.call("stop"), None, "stopped", signal_goes_on=True)
    chain, servo = lab.chain, lab.chain.servos[7]

    def switch(thing, name, on):
        return lambda: setattr(thing, name, on), lambda: setattr(thing, name, 0)

    lab.survive(*switch(servo, "silent", True), f"servo 7 ({HAND.motors[6]})", True)
    lab.survive(*switch(chain, "corrupt_replies", 10**6), "answer", True)
    lab.survive(chain.port.unplug, chain.port.plug, "plug it back", True)
    chain.corrupt_replies = 1
    wait_for(lambda: not chain.corrupt_replies)
    lab.open_and_close()
    assert not any(servo.eeprom_writes for servo in chain.servos.values())
    assert lab.rig.end() == 0


@pytest.mark.alone
@pytest.mark.parametrize(
    "nodes", [("source", "features", "gesture"), ("drives", "grasp_fsm", "synergy_controller")]
)
def test_each_upstream_node_killed(bench, nodes):
    lab = Lab(bench)
    lab.start("--separate")
    lab.grip()
    for node in nodes:
        lab.end(lab.rig.child(node).kill, 1)
        assert f"{node} has ended" in lab.rig.output
        lab.resume(*["--separate"] * (node != nodes[-1]))


def test_ctrl_c_sigterm_and_sigkill(bench):
    lab = Lab(bench)
    lab.start()
    lab.grip()
    for number, code in [(signal.SIGINT, 0), (signal.SIGTERM, 0), (signal.SIGKILL, -9)]:
        lab.end(lambda number=number: lab.rig.process.send_signal(number), code)
        lab.resume()


def test_a_new_profile_and_a_second_rig_leave_the_grip_alone(bench):
    lab = Lab(bench)
    train([lab.sensor.calibration()], "meattini").save(other := bench.folder / "other.profile")
    lab.start()
    lab.grip()
    lab.keep("neutral", 0.5)
    assert "Another rig" in bench.run("ubhand", code=2).stderr
    assert lab.probe.call("stop").success
    lab.gripped_at = len(lab.wire.writes) - 1  # A relaxed wearer's grip is softer.
    lab.probe.next("rig/state", lambda it: it.latched)
    wait_for(lambda: lab.probe.call("use_profile", UseProfile, path=str(other)).success)
    lab.probe.next("grasp/reference", lambda it: it.tick.hop > 0.1 * it.tick.rate)
    lab.keep("neutral", 0.5)  # The rig's state is sent only five times a second.
    assert lab.state.latched
    lab.enable()
    lab.keep("neutral", 1.0)  # By the position law, rest is half closed.
    lab.assert_grip_kept()
    lab.keep("fist", 1.5)
    lab.sensor.steer("neutral", 0.5)
    lab.until(lambda: lab.slack() > 0.3)
    assert lab.rig.end() == 0


def test_an_emulated_sensor_does_not_move_real_servos(bench):
    lab = Lab(bench, emulated=False)
    lab.start()
    wait_for(lambda: "allow_simulated=true" in lab.probe.call("enable").message)
    assert lab.wire.writes == []


def test_a_bag_player_does_not_move_real_servos(bench):
    """A node with the name that `ros2 bag play` has. What it plays would claim to be live."""
    lab = Lab(bench)
    with closing(Probe(bench.domain, name="rosbag2_player")) as player:
        player.node.create_publisher(TOPICS["emg/raw"].type, "/another_rig/emg/raw", 1)
        lab.start()
        lab.grip()
        ends = []
        lab.survive(
            lambda: ends.append(player.publisher("emg/raw")),
            lambda: player.node.destroy_publisher(ends.pop()),
            "ros2 bag play publishes",
            signal_goes_on=True,
        )
    assert lab.rig.end() == 0
