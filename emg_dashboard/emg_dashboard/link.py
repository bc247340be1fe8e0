"""The dashboard's one way to the rig: topics and services. Pages use it from the web thread."""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from emg_msgs.msg import Intent
from emg_msgs.srv import UseProfile
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from std_srvs.srv import Trigger

from emg_dashboard.feed import Answer, Feed, Heard
from emg_dashboard.library import Library
from emg_runtime.errors import UserError
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import DISPLAY, TOPICS
from emg_runtime.safety.guard import STALE
from emg_study.design import Design

_ANSWER_SECONDS = 10.0
_SILENCE_SECONDS = 1.0
NO_SIGNAL = "There is no signal. Check the device, its cable and its battery."
SIGNAL_IS_BACK = "The signal is back. Press Enable"
# A short queue: a busy dashboard skips messages, and does not fall behind the rig.
_NEWEST = QoSProfile(depth=5, reliability=DISPLAY.reliability)
_LATCHED = [
    topic
    for topic, entry in TOPICS.items()
    if entry.qos.durability == DurabilityPolicy.TRANSIENT_LOCAL
]


class Link(Feed):
    """A stream is subscribed to when a page first shows it, and never reliably."""

    live = True

    def __init__(
        self,
        node: RigNode,
        publishes: Iterable[str],
        folder: Path,
        protocol: str,
        method: str,
        design: Design | None = None,
    ) -> None:
        super().__init__()
        self.folder, self.protocol, self.design = folder, protocol, design
        self._method = method
        self.ready = False
        self.intent = Intent()  # The last that was sent to the simulated wearer.
        self._node, self._publishes = node, {"sim/intent", *publishes}
        self._wanted = {"emg/raw", *_LATCHED}
        self._subscribed = {"rig/state"}
        self._published: set[str] = set()
        self._publishers: dict[str, Any] = {}
        self._clients: dict[str, Any] = {}
        self._services: dict[str, Any] = {"enable": Trigger, "stop": Trigger}
        node.follow_rig(partial(self._hear, "rig/state"))
        node.every(0.2, self._connect)
        node.every(1.0, self._survey)

    def has(self, name: str) -> bool:
        return name in self._published or super().has(name)

    @property
    def has_signal(self) -> bool:
        heard = self.newest("emg/raw")
        return bool(heard and time.time_ns() - heard.arrived_ns < 1e9 * _SILENCE_SECONDS)

    @property
    def signal_is_back(self) -> bool:
        state = self.latest("rig/state")
        return bool(state and state.latched and state.hold == STALE and self.has_signal)

    @property
    def hand_is_closed(self) -> bool:
        state = self.latest("grasp/state")
        return bool(state and state.closed)

    @property
    def library(self) -> Library:
        """The present wearer's."""
        return Library(self.folder, self.labels.wearer)

    @property
    def method(self) -> str:
        """What a calibration trains: the condition's method, or else the rig's."""
        methods = self.design.methods if self.design else {}
        return methods.get(self.labels.condition, self._method)

    @property
    def records_the_whole_run(self) -> bool:
        given = self.parameters("recorder").get("bag", "")
        return bool(given) and self.recording == str(Path(given).expanduser().absolute())

    @property
    def recording(self) -> str:
        """The bag that is being recorded. Empty if none is."""
        path = self.latest("rig/recording")
        return path.data if path else ""

    @property
    def steerable(self) -> bool:
        """The source is the simulated wearer itself, not a recording of it."""
        return str(self.parameters("source").get("source", "")).startswith("sim")

    def veto(self, reason: str) -> None:
        """Have the supervisor refuse `enable`, for this reason. An empty one allows it again."""
        self._node.veto = reason
        self._node.send_status()  # Else an Enable could slip in behind the Stop that follows.

    def steer(self, gesture: str, effort: float = 0.5, cocontraction: float = 0.0) -> None:
        """Make the simulated wearer hold a gesture. An empty one returns it to its script."""
        self.intent = Intent(
            gesture=gesture, effort=float(effort), cocontraction=float(cocontraction)
        )
        self.publish("sim/intent", self.intent)

    def publish(self, topic: str, message: Any) -> None:
        if self.ready:
            self._publishers[topic].publish(message)

    async def call(self, service: str, kind: Any = None, **fields: Any) -> Answer:
        kind = self._services.setdefault(service, kind or Trigger)
        try:
            async with asyncio.timeout(_ANSWER_SECONDS):
                await until(lambda: service in self._clients)
                await until(self._clients[service].service_is_ready)
                future = self._clients[service].call_async(kind.Request(**fields))
                await until(future.done)
        except TimeoutError:
            return Answer(False, f"The service {service} does not answer. Look at the terminal.")
        return Answer(future.result().success, future.result().message)

    async def use_profile(self, path: Path) -> Answer:
        """If the rig takes it, it is remembered for the wearer and the condition."""
        answer = await self.call("use_profile", UseProfile, path=str(path))
        if answer.success:
            self.library.note_in_use(path, self.labels.condition)
        return answer

    async def use_profile_once_open(
        self, path: Path, open_hand: Callable[[], Awaitable[None]]
    ) -> None:
        """The rig changes no profile under a closed hand. Any other refusal is an error."""
        while True:
            was_closed = self.hand_is_closed
            used, message = await self.use_profile(path)
            if used:
                return
            if not (was_closed and "closed" in message):
                raise UserError(message)
            await open_hand()

    def _history(self, topic: str) -> deque[Heard]:
        self._wanted.add(topic)
        return super()._history(topic)

    def _connect(self) -> None:
        """The executor's own thread makes every end that the web thread has asked for."""
        for service, kind in self._services.copy().items():
            if service not in self._clients:
                self._clients[service] = self._node.create_client(kind, service)
        # Any earlier, the supervisor could take one of these ends for that of an awaited node.
        if not self._node.rig_ready:
            return
        for topic in self._wanted.copy() - self._subscribed:
            self._subscribed.add(topic)
            self._subscribe(topic)
        if not self._publishers:
            self._publishers = {topic: self._node.publisher(topic) for topic in self._publishes}
        if not self.ready and (self.latest("rig/config") or not self._node.run_id):
            self._survey()
            self.ready = True

    def _subscribe(self, topic: str) -> None:
        entry = TOPICS[topic]
        parse = partial(deserialize_message, message_type=entry.type)
        hear = partial(self._hear, topic, parse=parse)
        qos = entry.qos if topic in _LATCHED else DISPLAY if topic == "emg/raw" else _NEWEST
        self._node.create_subscription(entry.type, topic, hear, qos, raw=True)

    def _survey(self) -> None:
        self._published |= {
            topic
            for topic in TOPICS.keys() - self._published
            if self._node.count_publishers(topic) > (topic in self._publishers)
        }


async def until(condition: Callable[[], Any]) -> None:
    while not condition():
        await asyncio.sleep(0.02)
