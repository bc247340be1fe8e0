"""Devices as a user meets them: `myoros emulate`, `myoros doctor` and a whole rig."""

import re
import shlex
import signal
import subprocess
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from emg_driver.emulators.myo import MyoEmulator
from emg_driver.emulators.port import EmulatedPort
from emg_driver.emulators.sensor import SensorEmulator
from emg_driver.formats import ReadOptions, read_recording
from emg_driver.pacing import Pacer
from emg_processing.learning.training import train
from emg_runtime.ros.messages import to_nanoseconds
from harness import MYOROS, myoros, wait_for
from listening import save_samples
from robot_bringup.checkup import installation
from robot_bringup.checkup.ports import check_ports
from robot_bringup.checkup.signal import check_source


@pytest.fixture
def emulate():
    """`myoros emulate serial`: the arguments that it prints, and a way to type to it."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([MYOROS, "emulate", "serial"], **pipes) as process:

        def type_in(line):
            print(line, file=process.stdin)
            return process.stdout.readline()

        try:
            arguments = shlex.split([process.stdout.readline() for _ in range(3)][1])
            yield arguments, type_in
        finally:
            process.terminate()
        assert process.wait() == 0 and not Path(arguments[-1]).parent.exists()


def test_a_rehearsal_with_an_offset_and_a_stall(bench, emulate):
    arguments, type_in = emulate
    assert "no command" in type_in("explode") and "Write: plug" in type_in("plug in")
    assert "from 0 to 1" in type_in("steer fist 7")
    assert type_in("steer neutral") == type_in("offset") == "Done.\n"
    probe = bench.probe("emg/raw", "emg/gesture")
    rig = bench.start("ubhand", *arguments, "--record", "bag")
    probe.next("emg/gesture", lambda it: it.tick.sample > 700 and it.accepted == "neutral")
    assert {it.accepted for it in probe.heard["emg/gesture"]} <= {"", "neutral"}
    assert min(probe.heard["emg/raw"][0].samples) > 12_000  # Rest is some 7 counts.

    prompt = probe.next("emg/raw", lambda it: not it.late).first
    type_in("stall")
    type_in("steer fist")
    wait_for(lambda: "No samples come" in rig.output, "word of the silence")
    type_in("mend")
    probe.next("emg/gesture", lambda it: it.accepted == "fist")
    assert rig.end() == 0

    blocks, bag = probe.heard["emg/raw"], read_recording(bench.folder / "bag")
    assert len(bag) >= blocks[-1].first
    late = np.array([block.late for block in bag.blocks(1)])
    late[:prompt] = False  # A slow start makes samples late too.
    start, stop = max(np.flatnonzero(np.diff(late, prepend=0, append=0)).reshape(-1, 2), key=np.ptp)
    assert stop - start > 800 and not any(start <= gap < stop for gap in bag.gaps)
    during = [it for it in probe.heard["emg/gesture"] if start <= it.tick.sample < stop]
    assert during and all(it.tick.doubt and not it.accepted for it in during)
    # The backlog is stamped with when it was taken, not with when it came.
    before, first = next(pair for pair in pairwise(blocks) if pair[1].first == start)
    seconds = (to_nanoseconds(first.stamp) - to_nanoseconds(before.stamp)) / 1e9
    assert seconds == pytest.approx(len(first.samples) / 8000, rel=0.1)


def test_a_myo_rig_publishes_motion_and_holds_at_120_hz(bench):
    probe = bench.probe("emg/imu", "emg/gesture")
    with MyoEmulator(bench.folder / "dongle") as armband:
        train([armband.calibration()]).save(bench.folder / "me.profile")
        armband.fault("slow")
        rig = bench.start("ubhand", "--source", armband.source, "--profile", "me.profile")
        imu = probe.next("emg/imu")
        assert (imu.orientation.w, imu.linear_acceleration.z) == (1, 9.80665)
        found = wait_for(
            lambda: re.search(r"([\d.]+) samples a second come from the Myo, not 200", rig.output)
        )
        assert float(found[1]) == pytest.approx(120, rel=0.05)
        count = len(probe.heard["emg/gesture"])
        wait_for(lambda: len(probe.heard["emg/gesture"]) > count + 10)
        assert all(it.tick.doubt for it in probe.heard["emg/gesture"][count:])
        armband.unplug()
        wait_for(lambda: "Lost the Myo" in rig.output, "word of the loss")
        assert rig.end(signal.SIGTERM) == 0


def test_a_port_that_is_absent_at_the_start_ends_the_run(bench, profile_path):
    result = bench.run("ubhand", "--source", "serial:none", "--profile", profile_path, code=2)
    assert "none does not exist. Plug in the sensor" in result.stderr


def test_the_doctor_names_each_fault_of_a_source_and_of_a_bus(bench, profile_path):
    samples = np.random.default_rng(0).normal(8192, 10, (8000, 4)).round().astype(int)
    samples[:, 2] = 0
    played = save_samples(bench.folder / "played.npz", samples, 1000)
    with SensorEmulator(bench.folder / "port", source=played) as sensor:
        flags = ["--source", sensor.source, "--rate", 1400, "--duration", 1]
        flags += ["--profile", profile_path, "--bus", bench.folder / "bus"]
        report = myoros("doctor", *flags, code=2, env=bench.env).stdout
    assert "ok    Two ROS nodes hear each other" in report
    faults = "\n".join(line for line in report.splitlines() if "FAULT" in line)
    for expected in (
        "not 1400",
        "Channel 3: flat",
        "The profile was trained",
        "bus does not exist",
    ):
        assert expected in faults
    noise = re.search(r"Noise \(RMS\) in counts: (.*)", report)[1].split()
    assert list(map(float, noise)) == pytest.approx([10, 10, 0, 10], rel=0.25)


def test_the_doctor_finds_nothing_wrong_with_a_good_source(profile_path):
    findings = list(check_source("sim", ReadOptions(), 3, profile_path))
    assert [fine for fine, _ in findings] == [True, None, True, True]


def test_the_doctor_lists_ports_and_missing_libraries(tmp_path, monkeypatch):
    with EmulatedPort(tmp_path / "dongle") as dongle:
        ports = [
            SimpleNamespace(device=dongle.path, vid=0x2458, pid=1, description="Low Energy"),
            SimpleNamespace(device=f"{tmp_path}/gone", vid=0x2341, pid=67, description="Uno"),
        ]
        monkeypatch.setattr("emg_driver.devices.ports.comports", lambda: ports)
        (free, first), (usable, second) = check_ports()
    assert free and "--source myo" in first and not usable and "Plug in Uno" in second
    monkeypatch.setattr(installation, "find_spec", lambda module: module != "mcap")
    monkeypatch.setenv("ROS_DOMAIN_ID", "500")
    _, missing, ros = installation.check_installation()
    assert missing == (None, "Not installed: mcap. For recording, run pip install mcap")
    assert ros[0] is False and "ROS_DOMAIN_ID" in ros[1]


@pytest.mark.parametrize(
    ("lead", "hop", "ahead"), [(0, 25, 1000), (0.1, 25, 100), (0.01, 200, 225)]
)
def test_a_source_runs_ahead_by_each_nodes_lead_but_always_by_a_hop(lead, hop, ahead, monkeypatch):
    pacer, allowed = Pacer(speed=0), []
    monkeypatch.setattr(pacer, "_wait", lambda condition: allowed.append(condition()))
    pacer.on_rig(True, ["task"])
    pacer.on_progress("task", hop, lead)
    for samples in range(25, 2000, 25):
        pacer.wait_to_send(samples, 1000)
    assert 25 * sum(allowed) == hop + ahead
