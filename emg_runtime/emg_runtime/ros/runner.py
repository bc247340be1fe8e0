"""The one spin loop: signals, exceptions and an orderly end for the nodes of a process."""

import errno
import os
import signal
import socket
import sys
import threading
import time
import zlib
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import rclpy
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions

from emg_runtime.errors import UserError, complain
from emg_runtime.ros import garbage
from emg_runtime.ros.leaving import exit_if_stuck

DISCOVERY = "MYOROS_DISCOVERY"  # How the rig argument `discovery` reaches every process.
_DDS_PROFILES = Path(__file__).with_name("fastdds.xml")
_DRAIN_SECONDS = 0.25
_LEAVING_SECONDS = 5
# One fault means hold. This many within the span mean that the run cannot go on.
_FAULT_LIMIT, _FAULT_SPAN = 10, 30.0

_ending = threading.Event()
_errors: list[BaseException] = []


def end_run(error: BaseException | None = None) -> None:
    """End this process's nodes, and with them the rig. Any thread may call it."""
    if error:
        _errors.append(error)
    _ending.set()


def configure_dds() -> None:
    """Stay on this machine unless MYOROS_DISCOVERY widens that, and resend a lost packet soon.

    ROS's own variables are no choice of the user's: setup.bash opens every machine to its subnet.
    """
    wide = os.environ.get(DISCOVERY) == "subnet"
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "SUBNET" if wide else "LOCALHOST"
    if not wide:
        for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
            os.environ.pop(name, None)
    # The releases after Jazzy come with Fast DDS 3, which would refuse this file.
    readable = os.environ.get("ROS_DISTRO", "jazzy") <= "jazzy"
    if readable and "FASTDDS_DEFAULT_PROFILES_FILE" not in os.environ:
        os.environ.setdefault("FASTRTPS_DEFAULT_PROFILES_FILE", str(_DDS_PROFILES))


def claim_namespace(namespace: str) -> socket.socket:
    """Refuse a second rig before any of its nodes exists. The claim lasts as long as the socket."""
    namespace = "/" + namespace.strip("/")
    domain = os.environ.get("ROS_DOMAIN_ID", "").strip().lstrip("0")
    claim = socket.socket(socket.AF_UNIX)
    try:  # An abstract address needs no file, and is freed however the process ends.
        claim.bind(f"\0myoros-{domain}-{zlib.crc32(namespace.encode())}")
    except OSError as error:
        claim.close()
        raise other_rig(namespace) if error.errno == errno.EADDRINUSE else error from None
    return claim


def other_rig(namespace: str) -> UserError:
    return UserError(
        f"Another rig is running in the namespace {namespace}. End it, or start this one with "
        "--namespace NAME (namespace:=NAME in a launch file)."
    )


def run(
    make_nodes: Callable[[], Iterable[Any]],
    args: list[str] | None = None,
    wait_for_children: Callable[[], int] = lambda: 0,
) -> int:
    """Spin RigNodes until a signal or `end_run`. Return their exit code, or else the children's."""
    _ending.clear()
    _errors.clear()
    garbage.collect_rarely()
    configure_dds()
    sys.setswitchinterval(0.0005)  # Another thread may delay the chain by this much.
    # After rclpy's own handlers have run, a last safe command can no longer be published.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: _ending.set())
    rclpy.init(args=args, signal_handler_options=SignalHandlerOptions.NO)
    executor = EventsExecutor()
    nodes: list[Any] = []
    try:
        for node in make_nodes():
            nodes.append(node)
            executor.add_node(node)
        _spin(executor, nodes)
    except Exception as error:
        _errors.append(error)
    _attempt(node.finish for node in nodes)
    deadline = time.monotonic() + _DRAIN_SECONDS
    while nodes and time.monotonic() < deadline:
        _attempt([lambda: executor.spin_once(timeout_sec=0.02)])
    _attempt(node.close for node in nodes)
    code = complain(_errors[0]) if _errors else 0
    children_code = wait_for_children()  # Leaving together with them can hang Fast DDS.
    code = code or children_code
    with exit_if_stuck(code, _LEAVING_SECONDS):
        executor.shutdown()
        for node in nodes:
            node.destroy_node()
        rclpy.shutdown()
    return code


def _spin(executor: Any, nodes: list[Any]) -> None:
    faults: deque[float] = deque(maxlen=_FAULT_LIMIT)
    garbage.collect_briefly()
    # Waking up costs more than most callbacks do, so let the timers fire together.
    for timer in [timer for node in nodes for timer in node.timers if not timer.is_canceled()]:
        timer.reset()
    while not _ending.is_set():
        try:
            # Without a timeout the events executor burns a core and fires no timer.
            executor.spin_once(timeout_sec=0.1)
        except UserError:
            raise
        except Exception as error:
            for node in nodes:
                node.on_fault(f"an internal fault ({type(error).__name__})")
            now = time.monotonic()
            if not faults or now - faults[-1] > 1.0:
                complain(error)
            faults.append(now)
            if len(faults) == _FAULT_LIMIT and now - faults[0] < _FAULT_SPAN:
                raise


def _attempt(steps: Iterable[Callable[[], None]]) -> None:
    """One node's failure must not keep the next from becoming safe."""
    for step in steps:
        try:
            step()
        except Exception as error:
            _errors.append(error)
