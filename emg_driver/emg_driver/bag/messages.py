"""Reads the messages of a bag by the definitions inside it, so it needs no ROS."""

import re
import struct
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any

from emg_driver.bag.writer import BAG_VERSION
from emg_runtime.errors import UserError, require


def read_messages(path: Path, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
    """Yield (topic, message) in recorded order. `topics` are relative: any namespace matches."""
    require("mcap", "Reading a bag")
    require("rosbags", "Reading a bag")
    for file in _storage_files(path):
        yield from _read_file(file, topics)


def _storage_files(path: Path) -> list[Path]:
    if path.suffix.lower() == ".mcap" and path.is_file():
        return [path]
    folder = path if path.is_dir() else path.parent
    files = sorted(
        folder.glob("*.mcap"), key=lambda p: [int(n) for n in re.findall(r"\d+", p.stem)]
    )
    if not files:
        raise UserError(f"{folder} is not a bag: it holds no .mcap file. Name a recording.")
    return files


def _read_file(path: Path, topics: Collection[str]) -> Iterator[tuple[str, Any]]:
    from mcap import records

    schemas: dict[int, Any] = {}
    channels: dict[int, tuple[str, Callable[[bytes], Any]]] = {}
    for record in _records(path):
        if isinstance(record, records.Message):
            if record.channel_id in channels:
                topic, parse = channels[record.channel_id]
                yield topic, parse(record.data)
        elif isinstance(record, records.Schema):
            schemas[record.id] = record
        elif isinstance(record, records.Channel) and record.id not in channels:
            for topic in topics:
                if f"/{record.topic}".endswith(f"/{topic}"):
                    channels[record.id] = (topic, _parser(schemas[record.schema_id]))
        elif isinstance(record, records.Metadata) and record.name == "myoros":
            version = int(record.metadata["version"])
            if version > BAG_VERSION:
                raise UserError(f"{path} was recorded by a newer myoros. Upgrade myoros.")


def _records(path: Path) -> Iterator[Any]:
    from mcap.exceptions import EndOfFile
    from mcap.stream_reader import StreamReader

    with path.open("rb") as file:
        try:
            yield from StreamReader(file, validate_crcs=True).records
        except Exception as error:  # Each decompressor has its own error type.
            # A killed recorder leaves half a record at the very end; all before it is good.
            if isinstance(error, EndOfFile | struct.error) or not file.read(1):
                return
            raise UserError(
                f"{path} is damaged, or is no MCAP file ({error}). Copy it again."
            ) from error


def _parser(schema: Any) -> Callable[[bytes], Any]:
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.EMPTY)
    store.register(get_types_from_msg(schema.data.decode(), schema.name))
    return lambda data: store.deserialize_cdr(data, schema.name)
