"""Writes every topic of the rig to a bag."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from emg_msgs.msg import EmgBlock
from rclpy.serialization import deserialize_message

from emg_driver.bag.writer import BagWriter
from emg_runtime.errors import UserError
from emg_runtime.node import ERROR, OK, RigNode
from emg_runtime.topics import LATCHED, TOPICS

_FLUSH_PERIOD = 0.5


class RecorderNode(RigNode):
    paces = True

    def setup(self) -> None:
        self._path = self.setting("bag", "", "The folder to create.")
        if not self._path:
            raise UserError("The recorder has nowhere to write. Set its parameter `bag`.")
        bag = BagWriter(Path(self._path).expanduser())
        self._bag: BagWriter | None = bag
        for topic, entry in TOPICS.items():
            if entry.recorded:
                name = self.resolve_topic_name(topic)
                bag.add_topic(name, entry.type, latched=entry.qos is LATCHED)
                callback = self._on_samples if topic == "emg/raw" else self._on_message
                self.subscribe(topic, partial(callback, name), entry.deep_qos, raw=True)
        bag.write_metadata()
        self.report("bag", OK, f"Recording to {self._path}")
        self.every(_FLUSH_PERIOD, lambda: self._attempt(BagWriter.flush))

    def summary(self) -> str:
        return "recording" if self._bag else "RECORDING FAILED"

    def close(self) -> None:
        self._attempt(BagWriter.close)
        if not self._bag:
            raise UserError(self._failure)

    def _on_message(self, topic: str, data: bytes) -> None:
        self._attempt(lambda bag: bag.write(topic, time.time_ns(), data))

    def _on_samples(self, topic: str, data: bytes) -> None:
        self._on_message(topic, data)
        block = deserialize_message(data, EmgBlock)
        self.done(block.first + len(block.samples) // max(block.channels, 1), block.rate)

    def _attempt(self, step: Callable[[BagWriter], None]) -> None:
        """A full disk ends the recording, but not the run."""
        if not self._bag:
            return
        try:
            step(self._bag)
        except (OSError, UserError) as error:
            bag, self._bag = self._bag, None
            with suppress(UserError):
                bag.write_metadata()
            self._failure = (
                f"Recording to {self._path} stopped early: {error}. "
                "What came before is kept. Free some space and record again."
            )
            self.report("bag", ERROR, self._failure)
