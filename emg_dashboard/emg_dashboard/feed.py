"""The recent messages of a rig, live or replayed, as a view sees them."""

import json
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from emg_dashboard.pace import each_frame
from emg_runtime.labels import Labels, labels_of
from emg_runtime.samples import SIMULATED

_KEPT = 600  # Messages a topic.


class Answer(NamedTuple):
    success: bool
    message: str


@dataclass
class Heard:
    """Most messages are never shown, so each is parsed only when it is asked for."""

    number: int
    arrived_ns: int
    data: Any
    parse: Callable[[Any], Any] | None = None

    @property
    def message(self) -> Any:
        if self.parse:
            self.data, self.parse = self.parse(self.data), None
        return self.data


class Feed:
    """Read-only as it stands: only the live link can publish or call a service."""

    live = False

    def __init__(self) -> None:
        self.lost_samples = 0
        self._heard: dict[str, deque[Heard]] = {}
        self._count = 0

    def has(self, name: str) -> bool:
        """Whether the rig has this node, or this topic."""
        return name in self._heard or name in self._config().get("parameters", {})

    @property
    def name(self) -> str:
        return self._config().get("rig", "")

    @property
    def simulated(self) -> bool:
        block = self.latest("emg/raw")
        return block is not None and block.origin == SIMULATED

    @property
    def labels(self) -> Labels:
        return labels_of(self.latest("rig/labels"))

    @property
    def signal_is_back(self) -> bool:
        """The robot holds for a signal that stopped, and that has returned."""
        return False

    @property
    def task_topic(self) -> str:
        """Where the rig's task shows its state. Empty if there is no task."""
        return next(filter(self.has, ("study/state", "study/posture")), "")

    @property
    def task(self) -> Any:
        """The task's newest state. None until a page has asked for it, and it has come."""
        return self.latest(topic) if (topic := self.task_topic) else None

    @property
    def task_waits(self) -> bool:
        return any(self.parameters(it).get("wait") for it in ("task", "prosthesis"))

    def parameters(self, node: str) -> dict[str, Any]:
        """Those that the rig file or the command line gave the node; not its defaults."""
        return self._config().get("parameters", {}).get(node, {})

    def latest(self, topic: str) -> Any:
        """The newest message, or None."""
        heard = self.newest(topic)
        return heard.message if heard else None

    def recent(self, topic: str) -> list[Any]:
        return [it.message for it in self._history(topic).copy()]

    def newest(self, topic: str) -> Heard | None:
        history = self._history(topic)
        return history[-1] if history else None

    def watch(self, topic: str, show: Callable[[Any], Any], rate: float = 15.0) -> None:
        """While the page is open, pass on the newest message, at most `rate` times a second."""
        shown = 0

        def poll() -> None:
            nonlocal shown
            if (heard := self.newest(topic)) and heard.number != shown:
                shown = heard.number
                show(heard.message)

        self._history(topic)
        each_frame(1 / rate, poll)

    def watch_all(self, topic: str, show: Callable[[list[Any]], Any], rate: float = 15.0) -> None:
        """The same, with a list of every new message. The first list holds the recent ones."""
        shown = 0

        def poll() -> None:
            nonlocal shown
            if new := [it for it in self._history(topic).copy() if it.number > shown]:
                shown = new[-1].number
                show([it.message for it in new])

        self._history(topic)
        each_frame(1 / rate, poll)

    def publish(self, topic: str, message: Any) -> None:
        """The view must list the topic in `publishes`."""

    async def call(self, service: str, kind: Any = None, **fields: Any) -> Answer:
        """Call a service that answers with `success` and `message`; by default, a Trigger."""
        return Answer(False, "This is a replay, which controls nothing.")

    def _history(self, topic: str) -> deque[Heard]:
        return self._heard.get(topic) or deque()

    def _hear(self, topic: str, data: Any, parse: Callable[[Any], Any] | None = None) -> None:
        self._count += 1
        heard = Heard(self._count, time.time_ns(), data, parse)
        if topic == "emg/raw":
            self.lost_samples += heard.message.lost
        if topic not in self._heard:
            self._heard[topic] = deque(maxlen=_KEPT)
        self._heard[topic].append(heard)

    def _config(self) -> dict[str, Any]:
        config = self.latest("rig/config")
        return json.loads(config.data) if config else {}
