"""Recordings that begin and end while a rig runs."""

import csv
import resource
import signal

import psutil
from emg_msgs.srv import Record
from geometry_msgs.msg import WrenchStamped
from rclpy.qos import qos_profile_sensor_data

from bags import independent_counts, read_bag
from emg_driver.bag.messages import read_messages
from emg_driver.bag.summary import summarize_bag
from emg_driver.formats import read_recording
from emg_runtime.safety.guard import LATCH_AFTER
from emg_runtime.safety.guarded import WATCH_PERIOD
from harness import myoros, wait_for


def test_a_run_at_full_speed_waits_for_a_stalled_disk_and_goes_on(bench, profile_path):
    probe = bench.probe("hand/command", "rig/state")
    rig = bench.start("ubhand", "--profile", profile_path, "--record", "bag", "--speed", 0)
    probe.next("hand/command", lambda it: not it.holding)
    (recorder := rig.child("recorder")).suspend()
    try:
        probe.next("hand/command", lambda it: "stale" in it.tick.doubt)
        heard = len(probe.heard["hand/command"])
        latching = 1.5 * LATCH_AFTER / WATCH_PERIOD
        wait_for(lambda: len(probe.heard["hand/command"]) > heard + latching)
    finally:
        recorder.resume()
    probe.next("hand/command", lambda it: not it.holding)
    assert not any(it.latched for it in probe.heard["rig/state"]) and rig.end() == 0


def test_recordings_that_begin_and_end_during_a_run(bench, profile_path):
    """Then the disk fills up, and then the recorder is killed. The rig runs on."""
    first, second, full, killed = (
        bench.folder / it for it in ("first", "second", "full", "killed")
    )
    probe = bench.probe("emg/gesture", "emg/raw", "rig/recording")
    rig = bench.start("ubhand", "--profile", profile_path, "--record", first, "--speed", 2)

    def record(path=""):
        return probe.call("record", Record, path=str(path))

    def run_on(samples):
        start = probe.next("emg/raw").first
        probe.next("emg/gesture", lambda it: it.tick.sample > start + samples)

    probe.next("rig/recording")  # The rig does not wait for the probe, and keeps only the newest.
    probe.next("emg/gesture", lambda it: it.name == "fist")
    assert "Already recording" in record(second).message
    assert record().success and not record().success
    assert "never replaced" in record(first).message
    assert record(second).success
    run_on(1500)
    assert record().success
    summary, recording = summarize_bag(second), read_recording(second)
    assert summary.finished and summary.samples == len(recording) > 1000 and not recording.gaps
    assert recording.cues[0][0] == recording.profiles[0][0] == 0
    counts = independent_counts(second)
    assert counts["/robot_description"] == counts["/rig/config"] == 1 <= counts["/grasp/state"]

    recorder = rig.child("recorder")
    assert record(full).success
    run_on(1000)
    size = sum(it.stat().st_size for it in full.glob("*.mcap"))
    # The kernel cuts a write short at this limit, as it does on a full disk.
    recorder.rlimit(psutil.RLIMIT_FSIZE, (size + 150_000, resource.RLIM_INFINITY))
    wait_for(lambda: "stopped early" in rig.output, "the disk to be full")
    assert len(read_recording(full)) > 500 and independent_counts(full)["/emg/gesture"] > 10
    recorder.rlimit(psutil.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)

    assert record(killed).success
    run_on(3000)
    wait_for(lambda: len(read_recording(killed)) > 2500, "the samples to reach the disk")
    recorder.send_signal(signal.SIGKILL)
    run_on(2500)
    assert independent_counts(killed)["/emg/raw"] * 25 >= len(read_recording(killed)) > 2500
    paths = [it.data for it in probe.heard["rig/recording"]]
    assert paths == [str(first), "", str(second), "", str(full), "", str(killed)]
    rig.end()

    myoros("decode", second, "-o", table := bench.folder / "second.csv")
    decoded = [(int(it["sample"]), it["gesture"]) for it in csv.DictReader(table.open())]
    bench.run(
        "ubhand",
        "--source",
        f"replay:{second}",
        "--speed",
        0,
        "--record",
        again := bench.folder / "again",
    )
    ticks = (it for _, it in read_messages(again, ["emg/gesture"]) if not it.tick.doubt)
    assert [(it.tick.sample, it.name) for it in ticks] == decoded != []


def test_a_rig_file_adds_a_topic_to_record(bench, profile_path):
    (rig_file := bench.folder / "own.yaml").write_text(
        "{format: myoros-rig, version: 1, extends: decode, nodes: {recorder: "
        "{parameters: {topics: [/lab/wrench=geometry_msgs/msg/WrenchStamped]}}}}"
    )
    probe, wrench = bench.probe("rig/state"), WrenchStamped()
    wrench.wrench.force.z = 9.5
    sensor = probe.node.create_publisher(WrenchStamped, "/lab/wrench", qos_profile_sensor_data)
    probe.node.create_timer(0.05, lambda: sensor.publish(wrench))
    bench.run(rig_file, "--profile", profile_path, "--record", "bag", "--duration", 3)
    assert {it.wrench.force.z for it in read_bag(bench.folder / "bag")["lab/wrench"]} == {9.5}
    wrong = "--set", "recorder.topics=/a=no_msgs/msg/A"
    assert "installed type" in bench.run("decode", "--profile", profile_path, *wrong, code=2).stderr
