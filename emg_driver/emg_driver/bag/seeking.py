"""Reads a finished bag from any point of its signal, by the index at the end of each file."""

from bisect import bisect_right
from collections.abc import Collection, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from emg_driver.bag.mcap_file import is_latched
from emg_driver.bag.messages import relative_name
from emg_driver.bag.summary import read_metadata
from emg_driver.bag.topic import Topic

_RAW = "emg/raw"


class IndexedBag:
    """`topics` are relative, as for `read_messages`, and include emg/raw."""

    def __init__(self, folder: Path, topics: Collection[str]) -> None:
        self._wanted = topics
        self._topics: dict[str, Topic] = {}
        self._chunks: list[tuple[Path, Any]] = []
        self._names: dict[tuple[Path, int], str] = {}
        self._block_at = cache(self._first_block_time)
        for name in read_metadata(folder)["relative_file_paths"]:
            self._index(folder / Path(name).name)
        self._holding: dict[str, list[int]] = {name: [] for name in self._topics}
        for at, (file, chunk) in enumerate(self._chunks):
            for channel in chunk.message_index_offsets:
                if name := self._names.get((file, channel)):
                    self._holding[name].append(at)
        self._first = self._block_at(self._holding[_RAW][0])

    def messages_from(self, seconds: float) -> tuple[float, Iterator[tuple[str, Any]]]:
        """A point of the signal at or just before `seconds`, and the messages from there on.

        They begin with the value that each latched topic has at that point.
        """
        with_signal = self._holding[_RAW]
        start = with_signal[max(bisect_right(with_signal, seconds, key=self._seconds) - 1, 0)]
        return self._seconds(start), self._messages(start)

    def _index(self, file: Path) -> None:
        from mcap.reader import SeekingReader

        with file.open("rb") as stream:
            summary = SeekingReader(stream).get_summary()
        if summary is None:
            raise ValueError(f"{file} has no index")
        for channel in summary.channels.values():
            if name := relative_name(channel.topic, self._wanted):
                schema = summary.schemas[channel.schema_id]
                latched = is_latched(channel.metadata.get("offered_qos_profiles", ""))
                self._names[file, channel.id] = name
                self._topics[name] = Topic(
                    file, channel.topic, schema.name, schema.data.decode(), latched=latched
                )
        self._chunks += [(file, it) for it in summary.chunk_indexes]

    def _messages(self, start: int) -> Iterator[tuple[str, Any]]:
        for name, topic in self._topics.items():
            if topic.latched and (earlier := bisect_right(self._holding[name], start - 1)):
                chunk = self._read(self._holding[name][earlier - 1])
                yield name, topic.parse([data for own, data in chunk if own == name][-1])
        for at in range(start, len(self._chunks)):
            for name, data in self._read(at):
                yield name, self._topics[name].parse(data)

    def _read(self, at: int) -> list[tuple[str, bytes]]:
        from mcap.data_stream import ReadDataStream
        from mcap.records import Chunk, Message
        from mcap.stream_reader import breakup_chunk

        file, index = self._chunks[at]
        with file.open("rb") as stream:
            stream.seek(index.chunk_start_offset + 9)  # Past the record's kind and length.
            records = breakup_chunk(Chunk.read(ReadDataStream(stream)), validate_crc=True)
        return [
            (name, it.data)
            for it in records
            if isinstance(it, Message) and (name := self._names.get((file, it.channel_id)))
        ]

    def _first_block_time(self, at: int) -> float:
        data = next(data for name, data in self._read(at) if name == _RAW)
        block = self._topics[_RAW].parse(data)
        return block.first / block.rate

    def _seconds(self, at: int) -> float:
        return self._block_at(at) - self._first
