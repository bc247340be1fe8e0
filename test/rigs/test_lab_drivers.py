"""A lab's own best-effort publishers."""

from contextlib import closing

import numpy as np
from emg_msgs.msg import EmgBlock, Gesture
from emg_msgs.srv import Record
from rclpy.qos import qos_profile_sensor_data

from bags import read_bag
from emg_runtime.ros.messages import block_message
from emg_runtime.samples import Block, Stream
from harness import Probe, wait_for


def test_a_best_effort_driver_is_heard_and_recorded_and_its_losses_are_gaps(bench, profile_path):
    probe = bench.probe("rig/state", "emg/features")
    output = probe.node.create_publisher(EmgBlock, "emg/raw", qos_profile_sensor_data)
    rig = bench.start("hand", "--source", "topic", "--profile", profile_path)
    probe.next("rig/state", lambda it: it.ready)
    noise, first = np.random.default_rng(0), 0

    def send():
        nonlocal first
        block = Block(noise.normal(0, 1e-5, (50, 8)).astype("f4"))
        output.publish(block_message(block, Stream(1000, 8, "V"), first, 0, "live"))
        first += 100 if first % 1000 == 900 else 50

    probe.node.create_timer(0.05, send)
    assert probe.call("record", Record, path=str(bench.folder / "bag")).success
    probe.next("emg/features", lambda it: it.tick.gap and it.tick.sample > 2000)
    wait_for(lambda: "were lost" in rig.output, "the warning")
    assert rig.end() == 0 and "incompatible" not in rig.output
    assert read_bag(bench.folder / "bag")["emg/raw"]


def test_the_recorder_outlives_publishers_that_come_as_a_recording_ends(bench, profile_path):
    """The crash is rare, but the QoS handler that causes it always warns."""
    probe = bench.probe("rig/state")
    rig = bench.start("hand", "--source", "topic", "--profile", profile_path)
    probe.next("rig/state", lambda it: it.ready)
    with closing(Probe(bench.domain, name="lab")) as lab:
        for number in range(20):
            assert probe.call("record", Record, path=str(bench.folder / f"bag{number}")).success
            lab.node.create_publisher(Gesture, "emg/gesture", qos_profile_sensor_data)
            assert probe.call("record", Record).success
    assert rig.end() == 0 and "recorder:" not in rig.output
