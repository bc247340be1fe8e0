"""The base of every node: checked parameters, table topics, and reports to the supervisor."""

import re
import time
from collections.abc import Callable, Sequence
from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus
from emg_msgs.msg import NodeStatus, Progress, RigState
from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.qos import QoSProfile
from rclpy.timer import Timer
from std_msgs.msg import String

from emg_runtime.parameters import convert
from emg_runtime.ros import runner
from emg_runtime.ros.ends import Input, Output
from emg_runtime.ros.topics import TOPICS
from emg_runtime.settings import Settings, check_names, described_fields

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR
_REPORT_PERIOD = 0.2
_SUMMARY_PERIOD, _HEARTBEAT = 0.35, 1.0
_PROGRESS_SECONDS = 0.25  # Of sample time.


class RigNode(Node):
    """A subclass declares and connects in `setup`. Module x_node holds the class XNode."""

    paces = False  # True: a file source waits for this node's calls of `done`.
    lead = 0.0  # Seconds that such a source may be ahead of this node. 0: the usual second.

    def __init__(self, name: str | None = None, **options: Any) -> None:
        default_name = type(self).__module__.rpartition(".")[2].removesuffix("_node")
        super().__init__(
            name or default_name, automatically_declare_parameters_from_overrides=True, **options
        )
        # Each is declared anew by `setting`, with its own type: a launch file gives only text.
        self._given = {it: self.get_parameter(it).value for it in self.get_parameters_by_prefix("")}
        self._given.pop("use_sim_time")
        self._given.pop("start_type_description_service", None)
        for key in self._given:
            self.undeclare_parameter(key)
        self._steady = Clock(clock_type=ClockType.STEADY_TIME)
        self._outputs: list[Output] = []
        self._inputs: list[Input] = []
        self._checks: dict[str, DiagnosticStatus] = {}
        self._setting_names: list[str] = []
        self._reported: dict[str, Any] = {}
        self._reported_at = 0.0
        self._done = self._done_sent = 0
        self.run_id: str = self.setting("run", "", "Set by the rig; tells two runs apart.")
        self.replays: str = self.setting(
            "replays", "", "Set by the rig: a file with the Stop and Enable of a replayed bag."
        )
        self.unpaced: bool = self.setting(
            "unpaced", False, "Set by the rig: its file or simulation goes as fast as it can."
        )
        self.veto = ""  # Why the robot must not be enabled just now.
        self._status = self.create_publisher(NodeStatus, "rig/status", TOPICS["rig/status"].qos)
        self.rig_ready = not self.run_id
        self.create_subscription(String, "rig/ready", self._on_ready, TOPICS["rig/ready"].deep_qos)
        if self.paces:
            self._progress = self.publisher("rig/progress")
        self.prepare()
        self.setup()
        check_names(self.get_name(), list(self._given), self._setting_names)
        self.every(_REPORT_PERIOD, self.send_status)

    @classmethod
    def main(cls) -> int:
        """The executable that `ros2 run` and launch files start."""
        return runner.run(lambda: [cls()])

    def prepare(self) -> None:
        """What a base class needs before its subclass's `setup`."""

    def setup(self) -> None:
        """Declare settings, publishers, subscriptions and timers."""

    def summary(self) -> str:
        """A few words for the status line."""
        return ""

    def on_fault(self, reason: str) -> None:
        """A callback in this process raised."""

    def finish(self) -> None:
        """The run is ending: stop threads and publish a last, safe command."""

    def close(self) -> None:
        """Messages in flight have arrived: release files and ports."""

    def setting(
        self,
        name: str,
        default: Any,
        about: str,
        bounds: tuple[float, float] | None = None,
        choices: Sequence[str] | None = None,
    ) -> Any:
        """Declare a parameter that is read once, and so is read-only."""
        value = default
        if name in self._given:
            value = convert(
                f"{self.get_name()}.{name}", self._given[name], default, bounds, choices
            )
        self._setting_names.append(name)
        declared = Parameter.Type.STRING_ARRAY if value == [] else value  # [] has no type.
        descriptor = _describe(default, about, bounds, choices)
        self.declare_parameter(name, declared, descriptor, ignore_override=True)
        return value

    def settings(self, kind: type[Settings]) -> Settings:
        """Declare a parameter for each field of a core's settings."""
        described = described_fields(kind)
        return kind(**{name: self.setting(name, **about) for name, about in described.items()})

    def publisher(self, topic: str) -> Output:
        output = Output(self, topic, topic, self._may_pass)
        self._outputs.append(output)
        if TOPICS[topic].commands and self.run_id:
            output.hidden = Output(self, topic, self._hidden(topic), self._may_pass)
            self._outputs.append(output.hidden)
        return output

    def subscribe(
        self,
        topic: str,
        callback: Callable[[Any], None],
        qos: QoSProfile | None = None,
        raw: bool = False,
    ) -> None:
        """Of a topic that commands, a node of a rig hears only its own run's messages."""
        own = TOPICS[topic].commands and self.run_id
        end = Input(topic, self._hidden(topic) if own else topic, self._may_pass)
        end.listen(self, callback, qos, raw)
        self._inputs.append(end)
        if end.suits_publishers:
            self.every(_REPORT_PERIOD, end.suit_publisher)

    def follow_rig(self, callback: Callable[[RigState], None]) -> None:
        """Receive the state of this node's own rig."""
        self.subscribe("rig/state", lambda it: callback(it) if it.run == self.run_id else None)

    def every(self, seconds: float, callback: Callable[[], None]) -> Timer:
        """A timer that keeps running when a bag's clock pauses."""
        return self.create_timer(seconds, callback, clock=self._steady)

    def report(self, check: str, level: bytes, message: str) -> None:
        """Set one line of `diagnostics`. The supervisor logs each new problem once."""
        name = f"{self.get_name()}: {check}"
        self._checks[check] = DiagnosticStatus(
            level=level, name=name, message=message, hardware_id=self.get_name()
        )

    def done(self, samples: int, rate: float) -> None:
        """Tell a file source that this node has dealt with its first `samples` samples."""
        self._done = samples
        if samples - self._done_sent >= (self.lead / 3 or _PROGRESS_SECONDS) * rate:
            self._send_progress()

    def status(self) -> dict[str, Any]:
        """The fields of NodeStatus that change during a run."""
        checks = list(self._checks.values())
        return {
            "summary": self.summary(),
            "checks": checks,
            "ready": self.rig_ready,
            "veto": self.veto,
        }

    def send_status(self) -> None:
        self._send_progress()
        status, now = self.status(), time.monotonic()
        if not self.rig_ready:  # Only the start depends on these, and they are slow to send.
            status["publishes"] = [end.link() for end in self._outputs]
            status["subscribes"] = [end.link() for end in self._inputs]
        news = status | {"summary": ""} != self._reported | {"summary": ""}
        patience = _SUMMARY_PERIOD if status != self._reported else _HEARTBEAT
        if news or now - self._reported_at >= patience:
            self._reported, self._reported_at = status, now
            self._status.publish(
                NodeStatus(run=self.run_id, node=self.get_name(), paces=self.paces, **status)
            )

    def _on_ready(self, run: String) -> None:
        if run.data == self.run_id:
            self.rig_ready = True
            self.send_status()

    def _may_pass(self) -> bool:
        return self.rig_ready

    def _hidden(self, topic: str) -> str:
        return f"_{re.sub(r'[^A-Za-z0-9]+', '_', self.run_id)}/{topic}"

    def _send_progress(self) -> None:
        if self._done != self._done_sent:
            self._done_sent = self._done
            self._progress.publish(
                Progress(node=self.get_name(), samples=self._done, lead=self.lead)
            )


def _describe(
    default: Any, about: str, bounds: tuple[float, float] | None, choices: Sequence[str] | None
) -> ParameterDescriptor:
    descriptor = ParameterDescriptor(description=about, read_only=True)
    if choices:
        descriptor.additional_constraints = f"One of: {', '.join(choices)}."
    elif bounds and isinstance(default, float):
        low, high = map(float, bounds)
        descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    elif bounds and isinstance(default, int):
        low, high = map(int, bounds)
        descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
    elif bounds:
        descriptor.additional_constraints = f"Each from {bounds[0]:g} to {bounds[1]:g}."
    return descriptor
