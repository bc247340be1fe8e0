"""Reads the messages of a bag by the definitions inside it, so it needs no ROS."""

from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from emg_driver.bag.storage import stored_messages


def read_messages(path: Path, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
    """Yield (topic, message) in recorded order. `topics` are relative: any namespace matches."""

    @cache
    def relative(name: str) -> str:
        return max((it for it in topics if f"/{name}".endswith(f"/{it}")), key=len, default="")

    for topic, _, data in stored_messages(path, lambda it: bool(relative(it.name))):
        yield relative(topic.name), topic.parse(data)
