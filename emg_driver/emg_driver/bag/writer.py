"""Writes a bag. Whatever was flushed can be read back, even if the writer never closes."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from emg_driver.bag.sealed import SealedFile
from emg_driver.bag.summary import BagSummary
from emg_runtime.errors import UserError, require

BAG_VERSION = 1  # Of what myoros keeps in a bag; rosbag2's own version is below.
_ROSBAG2_VERSION = 9
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
_MOST_PENDING = 4 << 20
# A file's index stays in memory until it closes, so a long bag has several files.
_FLUSHES_PER_FILE = 3600


@dataclass
class _Topic:
    type: str
    definition: str
    digest: str
    latched: bool
    channel: int = 0  # In the present file.
    count: int = 0


@dataclass
class _Part:
    """One storage file."""

    name: str
    first: int = 0
    last: int = 0
    count: int = 0
    flushes: int = 0
    schemas: dict[str, int] = field(default_factory=dict)


class BagWriter:
    def __init__(self, folder: Path) -> None:
        self._writer_class = require("mcap.writer", "Writing a bag", "mcap").Writer
        require("rosbags", "Writing a bag")
        check_new_bag(folder)
        folder.mkdir(parents=True, exist_ok=True)
        self.summary = BagSummary()
        self._folder = folder
        self._topics: dict[str, _Topic] = {}
        self._parts: list[_Part] = []
        self._time = 0
        self._flushed = 0  # Samples.
        self._open_part()

    def add_topic(self, topic: str, message_type: type, latched: bool = False) -> None:
        from emg_driver.bag.definitions import describe, type_name

        name = type_name(message_type)
        self.add_described_topic(topic, name, *describe(name), latched)

    def add_described_topic(
        self, topic: str, type_name: str, definition: str, digest: str, latched: bool
    ) -> None:
        self._topics[topic] = _Topic(type_name, definition, digest, latched)
        self._register(topic)

    def write(self, topic: str, nanoseconds: int, data: bytes) -> None:
        about, part = self._topics[topic], self._parts[-1]
        # Readers sort by time, so a clock that is set back must not reorder messages.
        part.last = self._time = max(self._time + 1, nanoseconds)
        part.first = part.first or self._time
        self._mcap.add_message(about.channel, self._time, data, self._time, about.count % 2**32)
        about.count += 1
        part.count += 1
        if self._file.pending > _MOST_PENDING:
            self.flush()

    def flush(self) -> None:
        part = self._parts[-1]
        self._mcap.flush()
        self._flushed = self.summary.samples
        part.flushes += bool(part.count)
        if part.flushes >= _FLUSHES_PER_FILE:
            self._close_part()
            self._open_part()
            self.write_metadata()

    def close(self) -> None:
        self._close_part()
        self.summary.finished = True
        self.write_metadata()

    def wait_for_disk(self) -> None:
        self._file.wait_for_disk()

    def abandon(self) -> None:
        """After a failed write: keep what was flushed."""
        self._file.close()
        with suppress(OSError):
            self.write_metadata()

    def describe_kept(self) -> str:
        """For the message after a failed write."""
        return "What came before is kept." if self._flushed else "No sample reached the disk."

    def write_metadata(self) -> None:
        first = self._parts[0].first
        self.summary.started = first / 1e9
        information = {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            **_span(first, self._time, sum(part.count for part in self._parts)),
            "topics_with_message_count": [
                {
                    "topic_metadata": {
                        "name": name,
                        "type": topic.type,
                        "serialization_format": "cdr",
                        "offered_qos_profiles": [_qos(topic.latched)],
                        "type_description_hash": topic.digest,
                    },
                    "message_count": topic.count,
                }
                for name, topic in self._topics.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [part.name for part in self._parts],
            "files": [
                {"path": it.name, **_span(it.first, it.last, it.count)} for it in self._parts
            ],
            "custom_data": {"myoros_version": str(BAG_VERSION), **self.summary.as_custom_data()},
            "ros_distro": "jazzy",
        }
        # Not synced, as that can take seconds, and the storage files can be read without it.
        draft = self._folder / ".metadata.part"
        try:
            draft.write_text(_dump({"rosbag2_bagfile_information": information}), "utf-8")
            draft.replace(self._folder / "metadata.yaml")
        finally:
            draft.unlink(missing_ok=True)

    def _open_part(self) -> None:
        # `ros2 bag reindex` finds only files that are named like this.
        path = self._folder / f"{self._folder.resolve().name}_{len(self._parts)}.mcap"
        self._file = SealedFile(path)
        self._mcap = self._writer_class(self._file)
        self._mcap.start(profile="ros2")
        self._mcap.add_metadata("myoros", {"version": str(BAG_VERSION)})
        try:
            self._mcap.flush()
        except OSError:
            self._file.close()
            path.unlink()
            raise
        self._parts.append(_Part(path.name))
        for topic in self._topics:
            self._register(topic)

    def _close_part(self) -> None:
        self._mcap.flush()
        self._mcap.finish()
        self._file.finish()
        self._file.close()

    def _register(self, name: str) -> None:
        topic, schemas = self._topics[name], self._parts[-1].schemas
        if topic.type not in schemas:
            text = topic.definition.encode()
            schemas[topic.type] = self._mcap.register_schema(topic.type, "ros2msg", text)
        qos = _dump([_qos(topic.latched)])
        metadata = {"offered_qos_profiles": qos, "topic_type_hash": topic.digest}
        topic.channel = self._mcap.register_channel(name, "cdr", schemas[topic.type], metadata)


def check_new_bag(folder: Path) -> None:
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise UserError(f"{folder} exists already, and a bag is never replaced. Choose a new name.")


def check_version(path: Path, version: str) -> None:
    if not version.isdecimal() or len(version) > 9 or int(version) > BAG_VERSION:
        raise UserError(f"{path} was recorded by a newer myoros. Upgrade myoros.")


def _dump(document: Any) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(document, Dumper=dumper, sort_keys=False)


def _span(first: int, last: int, count: int) -> dict[str, Any]:
    return {
        "starting_time": {"nanoseconds_since_epoch": first},
        "duration": {"nanoseconds": last - first},
        "message_count": count,
    }


def _qos(latched: bool) -> dict[str, Any]:
    return {
        "history": "keep_last",
        "depth": 1 if latched else 500,
        "reliability": "reliable",
        "durability": "transient_local" if latched else "volatile",
        "deadline": dict(_FOREVER),
        "lifespan": dict(_FOREVER),
        "liveliness": "automatic",
        "liveliness_lease_duration": dict(_FOREVER),
        "avoid_ros_namespace_conventions": False,
    }
