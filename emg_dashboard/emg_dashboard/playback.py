"""A bag, played into the cards of the Live page. It has no way to ROS, so it can move nothing."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from emg_dashboard.feed import Feed
from emg_driver.bag.messages import read_messages
from emg_driver.bag.summary import read_metadata
from emg_runtime.ros.topics import TOPICS

_SHOWN = [topic for topic, entry in TOPICS.items() if entry.recorded and topic != "diagnostics"]


class Playback(Feed):
    """Streams from the disk, so a long bag needs no more memory than a short one."""

    def __init__(self, bag: Path) -> None:
        super().__init__()
        self._bag = bag
        self.seconds, self.ended = 0.0, False
        self._recorded = [
            entry["topic_metadata"]["name"]
            for entry in read_metadata(bag).get("topics_with_message_count", [])
            if entry["message_count"]
        ]
        self._rewind()

    def has(self, name: str) -> bool:
        return any(it.endswith(f"/{name}") for it in self._recorded) or super().has(name)

    def play_to(self, seconds: float) -> None:
        """Hear every message up to this point of the signal."""
        if seconds < self.seconds - 1.0:
            self._rewind()
        while self.seconds < seconds and not self.ended:
            self.ended = True  # Unless the bag gives another message.
            for topic, message in islice(self._messages, 1):
                self.ended = False
                self._hear(topic, message)
                if topic == "emg/raw":
                    self.seconds += len(message.samples) / max(message.channels, 1) / message.rate

    def _rewind(self) -> None:
        self._messages: Iterator[tuple[str, Any]] = read_messages(self._bag, _SHOWN)
        self.seconds, self.ended, self.lost_samples = 0.0, False, 0
