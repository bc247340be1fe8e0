"""A rig starts only when no message can go missing, and its processes always end."""

import os
import signal
import subprocess
import sys

import pytest
from emg_msgs.msg import Link, NodeStatus

from emg_runtime.ros.runner import configure_dds
from emg_runtime.safety.liveness import Liveness
from harness import wait_for

PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE"


def waiting(publisher, subscription):
    roll = Liveness(["sender", "receiver"])
    roll.note(NodeStatus(node="sender", publishes=[publisher]), 0.0)
    roll.note(NodeStatus(node="receiver", subscribes=[subscription]), 0.0)
    return roll.not_ready(0.0)


def test_the_start_waits_for_both_ends_and_for_a_latched_message():
    alone, unsent = Link(topic="rig/config"), Link(topic="rig/config", matched=1, empty=True)
    passed = Link(topic="rig/config", matched=1)
    assert waiting(alone, alone) == ["sender", "receiver"]
    assert not waiting(unsent, unsent)
    assert waiting(passed, unsent) == ["receiver"]
    assert not waiting(passed, passed)


@pytest.mark.parametrize(
    "chosen",
    [{PROFILES: "lab.xml"}, {"FASTDDS_DEFAULT_PROFILES_FILE": "lab.xml"}, {"ROS_DISTRO": "kilted"}],
)
def test_a_labs_own_dds_settings_stay(chosen, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(chosen))
    configure_dds()
    assert os.environ == chosen | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}


def test_fast_dds_accepts_the_shorter_heartbeat(bench, monkeypatch):
    monkeypatch.setattr(os, "environ", {k: v for k, v in bench.env.items() if k != PROFILES})
    configure_dds()
    if PROFILES not in os.environ:
        pytest.skip("this ROS release or lab has other DDS settings")

    def complaints(path):
        command = [sys.executable, "-c", "import rclpy; rclpy.init(); rclpy.create_node('n')"]
        env = os.environ | {PROFILES: path}
        result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=60)
        return result.stdout + result.stderr

    assert not complaints(os.environ[PROFILES])
    assert "XMLPARSER" in complaints(str(bench.folder / "absent.xml"))


HANGS = """
import ctypes, sys
from emg_runtime.ros import runner
from emg_runtime.errors import UserError
from emg_runtime.ros.node import RigNode

class Stuck(RigNode):
    def setup(self):
        runner.end_run(UserError(sys.argv[1]) if sys.argv[1] else None)

    def close(self):
        print("Closed.", flush=True)

    def destroy_node(self):
        ctypes.PyDLL(None).sleep(300)  # Keeps the GIL.

runner._LEAVING_SECONDS = 1
runner.run(lambda: [Stuck("stuck")])
"""


@pytest.mark.parametrize(("reason", "code"), [("", 0), ("The reason.", 2)])
def test_a_process_that_hangs_as_it_leaves_has_said_all_and_keeps_its_code(bench, reason, code):
    program = bench.start_program(sys.executable, "-c", HANGS, reason)
    assert program.wait() == code
    assert "Closed." in program.output and reason in program.output


def test_a_rig_leaves_dds_only_after_its_children(bench, profile_path):
    """Leaving together is what hangs Fast DDS."""
    names = bench.probe().node.get_node_names
    rig = bench.start("decode", "--profile", profile_path)
    wait_for(lambda: "Running" in rig.output and "terminal" in names(), "the rig")
    recorder = rig.child("recorder")
    rig.process.send_signal(signal.SIGINT)
    wait_for(lambda: "terminal" not in names(), "the rig's first node to leave")
    assert not recorder.is_running()
    assert rig.wait() == 0
