"""Writes every topic of the rig to a bag, from the start of the run or when asked."""

import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from emg_msgs.msg import Cue, EmgBlock
from emg_msgs.srv import Record, Restart
from rclpy.exceptions import InvalidTopicNameException
from rclpy.serialization import deserialize_message
from rclpy.validate_topic_name import validate_topic_name
from std_msgs.msg import String

from emg_driver.bag.writer import BagWriter
from emg_runtime.errors import UserError
from emg_runtime.ros.ends import NO_EVENTS
from emg_runtime.ros.node import ERROR, OK, RigNode
from emg_runtime.ros.topics import DISPLAY, LATCHED, STREAM, TOPICS, Topic

_FLUSH_PERIOD = 0.4
_METADATA_PERIOD = 5.0
_RESTART_SECONDS = 2.0  # Allowed for the features node to say where the bag begins.
_RECORDED = [topic for topic, entry in TOPICS.items() if entry.recorded]
# A bag that begins mid-run starts with the newest message of each of these.
_KEPT = [topic for topic in _RECORDED if TOPICS[topic].qos is LATCHED or topic == "emg/cue"]


def _describe_types() -> None:
    """It takes a moment, for which a source should not have to wait in mid-run."""
    with suppress(ImportError):  # The service says what is missing.
        from emg_driver.bag.definitions import describe, type_name

        for topic in _RECORDED:
            describe(type_name(TOPICS[topic].type))


def _added_topic(entry: str) -> tuple[str, Topic]:
    """Best effort, which hears any publisher and can slow none."""
    topic, _, kind = (it.strip() for it in entry.partition("="))
    try:
        validate_topic_name(topic)
        package, _, name = kind.split("/")
        message = getattr(import_module(f"{package}.msg"), name)
    except (InvalidTopicNameException, ValueError, ImportError, AttributeError) as error:
        raise UserError(
            f"recorder.topics has {entry!r}, which is no topic with an installed type. Write it "
            "like /wrench=geometry_msgs/msg/WrenchStamped, and source that type's workspace."
        ) from error
    return topic, TOPICS.get(topic) or Topic(message, DISPLAY)


class RecorderNode(RigNode):
    paces = True

    def setup(self) -> None:
        path = self.setting("bag", "", "The folder to create. Empty: wait for the service record.")
        self._bag: BagWriter | None = None
        self._path, self._failure, self._metadata_at = Path(), "", 0.0
        more = self.setting("topics", [], "More to record, each as TOPIC=PACKAGE/msg/TYPE.")
        self._topics = {it: TOPICS[it] for it in _RECORDED} | dict(map(_added_topic, more))
        self._names = {topic: self.resolve_topic_name(topic) for topic in self._topics}
        self._newest: dict[str, bytes] = {}
        # An idle recorder hears few topics. One that starts with the rig joins its roll call.
        always = _RECORDED if path else [*_KEPT, "emg/raw", "rig/engagement"]
        self._on_demand = [topic for topic in self._topics if topic not in always]
        self._passing: list[Any] = []
        for topic in always:
            self.subscribe(topic, self._listener(topic), TOPICS[topic].deep_qos, raw=True)
        # The newest blocks. A bag may begin at any of them.
        self._blocks: deque[tuple[EmgBlock, bytes]] = deque(maxlen=STREAM.depth)
        self._shape: tuple[float, int] | None = None
        self._restart = self.create_client(Restart, "features/restart")
        self._restarted: Any = None
        self._start: int | None = None  # The bag's first sample, once it is known.
        self._asked_at, self._fallback = 0.0, 0
        self._current = self.publisher("rig/recording")
        self.create_service(Record, "record", self._on_record)
        self.every(_FLUSH_PERIOD, lambda: self._attempt(self._flush))
        if path:
            self._begin(path)
        else:
            self._current.publish(String())
            _describe_types()

    def summary(self) -> str:
        return "recording" if self._bag else "RECORDING FAILED" if self._failure else ""

    def close(self) -> None:
        self._finish()

    def _on_record(self, request: Record.Request, response: Record.Response) -> Record.Response:
        try:
            response.message = self._begin(request.path) if request.path else self._end()
            response.success = True
        except UserError as error:
            response.message = str(error)
        return response

    def _begin(self, path: str) -> str:
        if self._bag:
            raise UserError(f"Already recording to {self._path}. End that recording first.")
        try:
            folder = Path(path).expanduser().absolute()
            bag = BagWriter(folder)
            for topic, name in self._names.items():
                bag.add_topic(name, self._topics[topic].type, latched=self._topics[topic].latched)
            bag.write_metadata()
        except (OSError, RuntimeError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise UserError(f"Cannot record to {path}: {reason}. Choose another place.") from error
        self._bag, self._path, self._failure, self._metadata_at = bag, folder, "", 0.0
        self._start = self._restarted = None
        listen = partial(self.create_subscription, raw=True, event_callbacks=NO_EVENTS)
        self._passing = [
            listen(it.type, topic, self._listener(topic), it.deep_qos)
            for topic, it in self._topics.items()
            if topic in self._on_demand
        ]
        self._current.publish(String(data=str(folder)))
        self.report("bag", OK, message := f"Recording to {folder}")
        for topic, data in self._newest.items():
            self._on_message(topic, data)
        return message

    def _end(self) -> str:
        if not self._bag:
            raise UserError(self._failure or "Nothing is being recorded.")
        self._finish()
        self._become_idle()
        self.report("bag", OK, message := f"Recorded {self._path}")
        return message

    def _finish(self) -> None:
        if self._start is None and self._restarted:  # Nothing that was heard may be lost.
            self._start = self._fallback
            self._write_blocks()
        self._attempt(BagWriter.close)
        if self._failure:
            raise UserError(self._failure)

    def _become_idle(self) -> None:
        self._bag = None
        while self._passing:
            self.destroy_subscription(self._passing.pop())
        self._current.publish(String())

    def _listener(self, topic: str) -> Callable[[bytes], None]:
        return self._on_samples if topic == "emg/raw" else partial(self._on_message, topic)

    def _on_message(self, topic: str, data: bytes) -> None:
        if topic in _KEPT:
            self._newest[topic] = data
        if self._bag and topic == "emg/cue":
            self._bag.summary.note_cue(deserialize_message(data, Cue).name)
        self._attempt(lambda bag: bag.write(self._names[topic], time.time_ns(), data))

    def _on_samples(self, data: bytes) -> None:
        block = deserialize_message(data, EmgBlock)
        whole = block.channels and not len(block.samples) % block.channels
        if not whole or self._shape not in (None, (block.rate, block.channels)):
            return  # No bag with such a block could be read. The features node reports it.
        self._shape = block.rate, block.channels
        self._blocks.append((block, data))
        if self._bag and self._start is None:
            self._start = self._find_start(block.first)
        self._write_blocks()
        self.done(block.first + len(block.samples) // block.channels, block.rate)

    def _find_start(self, first: int) -> int | None:
        """In mid-run the decoder starts afresh, so that the bag replays to the same decisions."""
        if self._restarted is None:
            if first == 0 or not self._restart.service_is_ready():
                return first
            self._restarted = self._restart.call_async(Restart.Request())
            self._asked_at, self._fallback = time.monotonic(), first
        if self._restarted.done():
            return self._restarted.result().sample
        return self._fallback if time.monotonic() - self._asked_at > _RESTART_SECONDS else None

    def _write_blocks(self) -> None:
        while self._bag and self._start is not None and self._blocks:
            block, data = self._blocks.popleft()
            if block.first >= self._start:
                self._start = 0  # A source that starts again counts from 0.
                self._bag.summary.note_block(block)
                self._on_message("emg/raw", data)

    def _flush(self, bag: BagWriter) -> None:
        bag.flush()
        if (now := time.monotonic()) - self._metadata_at >= _METADATA_PERIOD:
            self._metadata_at = now
            bag.write_metadata()

    def _attempt(self, step: Callable[[BagWriter], None]) -> None:
        """A full disk ends the recording, but not the run."""
        if not self._bag:
            return
        try:
            step(self._bag)
        except OSError as error:
            self._bag.abandon()
            kept = self._bag.describe_kept()
            self._become_idle()
            self._failure = (
                f"Recording to {self._path} stopped early: {error.strerror}. "
                f"{kept} Free some space and record again."
            )
            self.report("bag", ERROR, self._failure)
