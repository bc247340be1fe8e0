"""A bag, played into the cards of the Live page. It has no way to ROS, so it can move nothing."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from emg_dashboard.feed import Feed
from emg_driver.bag.messages import read_messages
from emg_driver.bag.seeking import IndexedBag
from emg_driver.bag.summary import read_metadata
from emg_runtime.ros.topics import TOPICS

_SHOWN = [topic for topic, entry in TOPICS.items() if entry.recorded and topic != "diagnostics"]
_RUN_UP = 2.0  # Seconds heard before the point that is sought, so that the cards are filled.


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
        self._messages: Iterator[tuple[str, Any]]
        self._rewind()

    def has(self, name: str) -> bool:
        return any(it.endswith(f"/{name}") for it in self._recorded) or super().has(name)

    def seek(self, seconds: float) -> None:
        """Jump to this point. A bag that was cut short has no index, and is read up to it."""
        if self._index:
            self.seconds, self._messages = self._index.messages_from(seconds - _RUN_UP)
            self.ended, self.lost_samples = False, 0
        self.play_to(seconds)

    @cached_property
    def _index(self) -> IndexedBag | None:
        try:
            return IndexedBag(self._bag, _SHOWN)
        except Exception:  # Reading from the start says what is wrong, if anything is.
            return None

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
        self._messages = read_messages(self._bag, _SHOWN)
        self.seconds, self.ended, self.lost_samples = 0.0, False, 0
