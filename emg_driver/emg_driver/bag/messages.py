"""Reads the messages of a bag by the definitions inside it, so it needs no ROS."""

from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from emg_driver.bag.storage import is_storage, stored_messages


def read_messages(path: Path, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
    """Yield (topic, message) in recorded order. `topics` are relative: any namespace matches."""
    relative = cache(lambda name: relative_name(name, topics))
    for topic, _, data in stored_messages(path, lambda it: bool(relative(it.name))):
        yield relative(topic.name), topic.parse(data)


def relative_name(name: str, topics: Collection[str]) -> str:
    """Which of `topics` a recorded name is, in any namespace. Empty if it is none."""
    return max((it for it in topics if f"/{name}".endswith(f"/{it}")), key=len, default="")


def find_bags(path: Path) -> list[Path]:
    """The bag at `path`, or else every bag below it that is not in a hidden folder."""
    if not path.is_dir() or any(is_storage(it.name) for it in path.iterdir()):
        return [path]
    files = (it.relative_to(path) for it in path.rglob("*") if is_storage(it.name))
    shown = {it.parent for it in files if not any(part.startswith(".") for part in it.parts)}
    return [path / it for it in sorted(shown)]
