"""A rig starts only when no message can go missing, and its processes always end."""

import os
import signal
import subprocess
import sys

import pytest
from emg_msgs.msg import Link, NodeStatus

from emg_runtime.ros.runner import configure_dds
from emg_runtime.safety.liveness import Liveness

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
import ctypes
from emg_runtime.ros import runner
from emg_runtime.errors import UserError
from emg_runtime.ros.node import RigNode

class Stuck(RigNode):
    def setup(self):
        runner.end_run(UserError("The reason."))

    def close(self):
        print("Closed.", flush=True)

    def destroy_node(self):
        ctypes.PyDLL(None).sleep(300)  # Keeps the GIL.

runner._LEAVING_SECONDS = 1
runner.run(lambda: [Stuck("stuck")])
"""


def test_a_process_that_hangs_as_it_leaves_has_said_all_and_ends(bench):
    program = bench.start_program(sys.executable, "-c", HANGS)
    assert program.wait() == -signal.SIGALRM
    assert "Closed." in program.output and "The reason." in program.output
