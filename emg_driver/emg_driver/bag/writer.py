"""Writes a bag. Whatever was flushed can be read back, even if the writer never closes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from emg_runtime.errors import UserError, require
from emg_runtime.files import write_atomically

BAG_VERSION = 1  # Of what myoros keeps in a bag; rosbag2's own version is below.
_ROSBAG2_VERSION = 9
_FOREVER = {"sec": 9223372036, "nsec": 854775807}


@dataclass
class _Channel:
    id: int
    about: dict[str, Any]
    count: int = 0


class BagWriter:
    def __init__(self, folder: Path) -> None:
        mcap = require("mcap.writer", "Recording", "mcap")
        require("rosbags", "Recording")
        check_new_bag(folder)
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        # `ros2 bag reindex` finds only files that are named like this.
        self._path = folder / f"{folder.resolve().name}_0.mcap"
        self._file = self._path.open("xb")
        self._mcap = mcap.Writer(self._file)
        self._mcap.start(profile="ros2")
        self._mcap.add_metadata("myoros", {"version": str(BAG_VERSION)})
        self._channels: dict[str, _Channel] = {}
        self._schemas: dict[str, int] = {}
        self._first = self._last = 0

    def add_topic(self, topic: str, message_type: type, latched: bool = False) -> None:
        from emg_driver.bag.definitions import describe, type_name

        name = type_name(message_type)
        text, digest = describe(name)
        if name not in self._schemas:
            self._schemas[name] = self._mcap.register_schema(name, "ros2msg", text.encode())
        qos = [_qos(latched)]
        metadata = {"offered_qos_profiles": yaml.safe_dump(qos), "topic_type_hash": digest}
        about = {
            "name": topic,
            "type": name,
            "serialization_format": "cdr",
            "offered_qos_profiles": qos,
            "type_description_hash": digest,
        }
        channel = self._mcap.register_channel(topic, "cdr", self._schemas[name], metadata)
        self._channels[topic] = _Channel(channel, about)

    def write(self, topic: str, nanoseconds: int, data: bytes) -> None:
        channel = self._channels[topic]
        # Readers sort by time, so a clock that is set back must not reorder messages.
        self._last = max(self._last + 1, nanoseconds)
        self._first = self._first or self._last
        self._mcap.add_message(channel.id, self._last, data, self._last, channel.count % 2**32)
        channel.count += 1

    def flush(self) -> None:
        self._mcap.flush()

    def close(self) -> None:
        with self._file:
            self._mcap.finish()
        self.write_metadata()

    def write_metadata(self) -> None:
        span = {
            "starting_time": {"nanoseconds_since_epoch": self._first},
            "duration": {"nanoseconds": self._last - self._first},
            "message_count": sum(channel.count for channel in self._channels.values()),
        }
        information = {
            "version": _ROSBAG2_VERSION,
            "storage_identifier": "mcap",
            **span,
            "topics_with_message_count": [
                {"topic_metadata": channel.about, "message_count": channel.count}
                for channel in self._channels.values()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._path.name],
            "files": [{"path": self._path.name, **span}],
            "custom_data": {"myoros_version": str(BAG_VERSION)},
            "ros_distro": "jazzy",
        }
        with write_atomically(self._folder / "metadata.yaml", "w") as file:
            yaml.dump({"rosbag2_bagfile_information": information}, file, _Dumper, sort_keys=False)


def check_new_bag(folder: Path) -> None:
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise UserError(f"{folder} exists already, and a bag is never replaced. Choose a new name.")


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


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
