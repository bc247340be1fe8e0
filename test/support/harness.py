"""Runs the real `myoros` command, and listens to a rig over real DDS."""

import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import filelock
import numpy as np
import psutil
import pytest
import rclpy
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger

from emg_runtime.ros.topics import TOPICS
from public_data import DATA

ROOT = Path(__file__).resolve().parents[2]
MYOROS = Path(sys.executable).parent / "myoros"
PROBE_DDS = str(Path(__file__).with_name("probe_dds.xml"))

needs_data = pytest.mark.skipif(
    not DATA.is_dir(), reason=f"the public recordings are not in {DATA}; set MYOROS_SHARED"
)


def need_program(program, package):
    """The program's path. Skips if it is missing, or fails where CI has installed it."""
    if path := shutil.which(program):
        return path
    give_up = pytest.fail if os.environ.get("MYOROS_REQUIRE_PROGRAMS") else pytest.skip
    return give_up(f"{program} is missing: apt-get install {package}")


def myoros(*arguments, code=0, **options):
    """Run a command to its end, and check its exit code and that it shows no traceback."""
    command = [MYOROS, *map(str, arguments)]
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=240, stdin=subprocess.DEVNULL, **options
    )
    assert "Traceback" not in result.stderr + result.stdout
    assert result.returncode == code, f"Status {result.returncode}\n{result.stderr}{result.stdout}"
    return result


def wait_for(condition, what="the condition", timeout=60):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Timed out waiting for {what}"
        time.sleep(0.01)
    return result


def save_npz(path, recording):
    labels = np.full(len(recording), -1)
    for start, stop, cue in recording.holds():
        labels[start:stop] = recording.classes.index(cue.name)
    trials = np.searchsorted(recording.gaps, np.arange(len(recording)), side="right")
    arrays = {"emg": recording.samples, "rate": recording.stream.rate, "trial": trials}
    np.savez(path, label=labels, classes=recording.classes, **arrays)
    return path


def install(bench, entry_points):
    """What pip would leave of a package whose modules are in the bench's folder."""
    (installed := bench.folder / "mylab-1.0.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: mylab\nVersion: 1.0\n")
    (installed / "entry_points.txt").write_text(
        "".join(
            f"[{group}]\n" + "".join(f"{name} = {target}\n" for name, target in points.items())
            for group, points in entry_points.items()
        )
    )
    bench.env["PYTHONPATH"] = f"{bench.folder}:{bench.env.get('PYTHONPATH', '')}"


class Program:
    """A command in the background, with its output in a file."""

    def __init__(self, command, log, env):
        self._log = log
        with log.open("w") as file:
            self.process = subprocess.Popen(
                list(map(str, command)),
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                env=env,
                cwd=log.parent,
            )

    @property
    def output(self):
        return self._log.read_text()

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def child(self, node):
        return next(child for child in self.children() if node in child.cmdline())

    def end(self, number=signal.SIGINT):
        self.process.send_signal(number)
        return self.wait()

    def wait(self):
        code = self.process.wait(timeout=60)
        assert "Traceback" not in self.output, self.output
        return code

    def clean_up(self):
        if self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(timeout=15)
            except subprocess.TimeoutExpired:
                self.process.kill()
        print(self.output)  # Shown if the test has failed.


class Probe:
    """A node that keeps every message of the topics that it is asked to hear."""

    def __init__(self, domain, namespace="", name="probe"):
        self._context = rclpy.Context()
        rclpy.init(
            args=[],
            context=self._context,
            domain_id=domain,
            signal_handler_options=SignalHandlerOptions.NO,
        )
        with patch.dict(os.environ, FASTRTPS_DEFAULT_PROFILES_FILE=PROBE_DDS):  # Not for the rigs.
            self.node = rclpy.create_node(name, namespace=namespace, context=self._context)
        self.heard, self._clients = defaultdict(list), {}
        self._executor = EventsExecutor(context=self._context)
        self._executor.add_node(self.node)
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._spin, daemon=True)
        self._thread.start()

    def listen(self, *topics):
        for topic in topics:
            entry = TOPICS[topic]
            self.node.create_subscription(
                entry.type, topic, self.heard[topic].append, entry.deep_qos
            )
        return self

    def publisher(self, topic):
        return self.node.create_publisher(TOPICS[topic].type, topic, TOPICS[topic].deep_qos)

    def next(self, topic, condition=lambda message: True):
        """The first message that meets the condition, from the newest heard so far on."""
        heard = self.heard[topic]
        seen = max(len(heard) - 1, 0)

        def matches():
            nonlocal seen
            new = heard[seen:]
            seen += len(new)
            return [it for it in new if condition(it)]

        return wait_for(matches, f"a message on {topic}")[0]

    def call(self, service, kind=Trigger, **fields):
        if service not in self._clients:
            self._clients[service] = self.node.create_client(kind, service)
        client = self._clients[service]
        wait_for(client.service_is_ready, f"the service {service}")
        future = client.call_async(kind.Request(**fields))
        wait_for(future.done, f"an answer from {service}")
        return future.result()

    def close(self):
        self._ending.set()
        self._thread.join()
        self._executor.shutdown()
        self.node.destroy_node()
        rclpy.shutdown(context=self._context)

    def _spin(self):
        while not self._ending.is_set():
            self._executor.spin_once(timeout_sec=0.05)


class Bench(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self._programs = folder, 0
        self.domain = self._reserve_domain()
        # A task records into the home folder by default. The fonts' cache is slow to make again.
        home = {"HOME": str(folder / "home"), "XDG_CACHE_HOME": str(Path.home() / ".cache")}
        self.env = os.environ | home | {"ROS_DOMAIN_ID": str(self.domain)}

    def run(self, *arguments, code=0):
        """`myoros run`, headless, to its end."""
        return myoros("run", *arguments, "--headless", code=code, env=self.env, cwd=self.folder)

    def start(self, *arguments):
        """`myoros run`, headless, in the background."""
        return self.start_program(MYOROS, "run", *arguments, "--headless")

    def start_program(self, *command):
        self._programs += 1
        program = Program(command, self.folder / f"program{self._programs}.log", self.env)
        self.callback(program.clean_up)
        return program

    def probe(self, *topics, namespace=""):
        probe = Probe(self.domain, namespace)
        self.callback(probe.close)
        return probe.listen(*topics)

    def _reserve_domain(self):
        for domain in random.SystemRandom().sample(range(20, 100), 80):
            lock = filelock.FileLock(Path(tempfile.gettempdir()) / f"myoros-domain-{domain}.lock")
            try:
                self.enter_context(lock.acquire(timeout=0))
            except filelock.Timeout:
                continue
            return domain
        raise RuntimeError("Every ROS domain is in use by another test.")
