"""Walks an MCAP file from its start, so that one with no end or no index reads too.

The mcap library builds an object for each message and unpacks a chunk of any size. This skips
unwanted topics at a tenth of the cost, in bounded memory.
"""

import io
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from emg_driver.bag.sealed import MAGIC
from emg_driver.bag.topic import Stored, Topic, Wanted
from emg_driver.bag.writer import check_version
from emg_driver.formats.limits import MAX_BAG_RECORD
from emg_runtime.errors import UserError

_FOOTER, _SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _METADATA, _DATA_END = 2, 3, 4, 5, 6, 12, 15
_RECORD = struct.Struct("<BQ")
_MESSAGE_HEAD = struct.Struct("<H4xQ8x")
_TORN_END = 16 << 20  # A power cut can garble this much of what was written last.


def read_mcap(path: Path, wanted: Wanted, name: Path, damage: list[str] | None) -> Stored:
    """`name` is what messages call the file. With a list for `damage`, it is noted, not raised."""
    with path.open("rb") as file:
        size = file.seek(0, io.SEEK_END)
        file.seek(max(size - len(MAGIC), 0))
        is_whole = size > len(MAGIC) and file.read() == MAGIC
        file.seek(0)
        if not MAGIC.startswith(start := file.read(len(MAGIC))):
            if start.startswith(MAGIC[:5]):
                raise UserError(f"{name} has a newer MCAP version than 0. Upgrade myoros.")
            raise UserError(f"{name} is damaged, or is no MCAP file. Copy it again.")
        walk = _Walk(name, wanted, damage)
        try:
            yield from walk.messages(file)
        except (UserError, PermissionError):
            raise
        except Exception as error:  # Each decompressor has its own error type.
            is_growing = path.stat().st_size != size
            torn = isinstance(error, EOFError) or not file.read(_TORN_END).strip(b"\0")
            if is_growing or (torn and not is_whole):
                return
            if damage is None:
                raise UserError(
                    f"{name} is damaged at byte {walk.position} ({error}). Copy it again, or keep "
                    "what can be read: myoros convert BAG NEW_BAG --salvage"
                ) from error
            damage.append(f"{name} from byte {walk.position} on")


class _Walk:
    def __init__(self, path: Path, wanted: Wanted, damage: list[str] | None) -> None:
        self.position = 0
        self._path, self._wanted, self._damage = path, wanted, damage
        self._schemas: dict[int, Any] = {}
        self._topics: dict[int, Topic | None] = {}

    def messages(self, file: IO[bytes]) -> Stored:
        for kind, body in self._records(file):
            if kind == _CHUNK:
                try:
                    data = self._unpack(body)
                except Exception:
                    if self._damage is None:
                        raise
                    self._damage.append(f"the chunk at byte {self.position} of {self._path}")
                else:
                    yield from self._chunk(data)
            elif kind == _MESSAGE:
                channel, nanoseconds = _MESSAGE_HEAD.unpack_from(body)
                if topic := self._topics[channel]:
                    yield topic, nanoseconds, body[_MESSAGE_HEAD.size :]
            else:
                self._note(kind, body)

    def _records(self, file: IO[bytes]) -> Iterator[tuple[int, bytes]]:
        while True:
            self.position = file.tell()
            kind, size = _RECORD.unpack(_exactly(file, _RECORD.size))
            if kind in (_DATA_END, _FOOTER) and size in (4, 20):
                return
            if not 0 < kind < 16 and kind < 0x80:
                raise ValueError("an unknown record")
            if kind in (_SCHEMA, _CHANNEL, _MESSAGE, _CHUNK, _METADATA):
                yield kind, _exactly(file, _bounded(size))
            else:
                file.seek(size, io.SEEK_CUR)

    def _chunk(self, data: bytes) -> Stored:
        at, end, topics = 0, len(data), self._topics
        while at < end:
            kind, size = _RECORD.unpack_from(data, at)
            start, at = at + 9, at + 9 + size
            if kind != _MESSAGE:
                self._note(kind, data[start:at])
            elif topic := topics[data[start] | data[start + 1] << 8]:
                nanoseconds = _MESSAGE_HEAD.unpack_from(data, start)[1]
                yield topic, nanoseconds, data[start + _MESSAGE_HEAD.size : at]

    def _unpack(self, chunk: bytes) -> bytes:
        size, checksum, name_size = struct.unpack_from("<16xQII", chunk)
        method = chunk[32 : 32 + name_size]
        (packed_size,) = struct.unpack_from("<Q", chunk, 32 + name_size)
        data = chunk[40 + name_size : 40 + name_size + packed_size]
        if method == b"zstd":
            data = unpack_zstd(data, _bounded(size))
        elif method == b"lz4":
            from lz4.frame import LZ4FrameDecompressor

            data = LZ4FrameDecompressor().decompress(data, _bounded(size))
        if len(data) != size or checksum not in (0, zlib.crc32(data)):
            raise ValueError("a chunk fails its checksum")
        return data

    def _note(self, kind: int, body: bytes) -> None:
        from mcap import records
        from mcap.data_stream import ReadDataStream

        stream = ReadDataStream(io.BytesIO(body))
        if kind == _SCHEMA:
            schema = records.Schema.read(stream)
            self._schemas[schema.id] = schema
        elif kind == _CHANNEL and (channel := records.Channel.read(stream)).id not in self._topics:
            topic = self._topic(channel, self._schemas.get(channel.schema_id))
            self._topics[channel.id] = topic if self._wanted(topic) else None
        elif kind == _METADATA and (metadata := records.Metadata.read(stream)).name == "myoros":
            check_version(self._path, metadata.metadata["version"])

    def _topic(self, channel: Any, schema: Any) -> Topic:
        kind, language = (schema.name, schema.encoding) if schema else ("no type", "")
        definition = schema.data.decode(errors="replace") if schema else ""
        qos = channel.metadata.get("offered_qos_profiles", "")
        digest = channel.metadata.get("topic_type_hash", "")
        return Topic(self._path, channel.topic, kind, definition, language, digest, is_latched(qos))


def is_latched(qos: str) -> bool:
    return "durability: transient_local" in qos or "durability: 1" in qos


def unpack_zstd(data: bytes, most: int) -> bytes:
    import zstandard

    reader = zstandard.ZstdDecompressor().stream_reader(data, read_across_frames=True)
    parts: list[bytes] = []
    while most > 0 and (part := reader.read(min(most, 1 << 22))):
        parts.append(part)
        most -= len(part)
    return b"".join(parts)


def _bounded(size: int) -> int:
    if size > MAX_BAG_RECORD:
        raise ValueError(f"a record claims {size} bytes; the limit is {MAX_BAG_RECORD >> 20} MiB")
    return size


def _exactly(file: IO[bytes], size: int) -> bytes:
    if len(data := file.read(size)) < size:
        raise EOFError("a record runs past the end")
    return data
