"""Makes a bag from a recording, or a whole and indexed copy of another bag."""

import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

from emg_driver.bag.storage import is_storage, stored_messages
from emg_driver.bag.topic import Topic
from emg_driver.bag.writer import BagWriter
from emg_runtime.documents.outputs import cannot_write, unwinding
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Cue

_TARGET_ROWS = 10_000
_BLOCK_SECONDS = 0.025


def write_bag(path: Path, recording: Recording, advance: Callable[[int], None]) -> None:
    from emg_msgs import msg
    from rclpy.serialization import serialize_message

    from emg_runtime.ros.messages import (
        block_message,
        channels_message,
        floats,
        to_nanoseconds,
        to_time,
    )

    stream, start, first, cue = recording.stream, time.time_ns(), 0, Cue()
    with _new_bag(path) as bag:
        bag.add_topic("/emg/raw", msg.EmgBlock)
        bag.add_topic("/emg/cue", msg.Cue)
        bag.add_topic("/emg/channels", msg.Channels, latched=True)
        bag.write("/emg/channels", start, serialize_message(channels_message(stream)))
        if targets := recording.targets:
            bag.add_topic("/emg/targets", msg.Targets)
            for row in range(0, len(targets.values), _TARGET_ROWS):
                values = floats(targets.values[row : row + _TARGET_ROWS])
                part = msg.Targets(first=row, rate=targets.rate, names=targets.names, values=values)
                bag.write("/emg/targets", start, serialize_message(part))
        for block in recording.blocks(max(1, int(stream.rate * _BLOCK_SECONDS))):
            if block.cue and block.cue != cue:
                cue, now = block.cue, start + round(first * 1e9 / stream.rate)
                fields = asdict(cue) | {"effort": float(cue.effort)}
                cued = msg.Cue(stamp=to_time(now), sample=first, **fields)
                bag.write("/emg/cue", now, serialize_message(cued))
                bag.summary.note_cue(cue.name)
            message = block_message(block, stream, first, start, recording.origin)
            bag.write("/emg/raw", to_nanoseconds(message.stamp), serialize_message(message))
            bag.summary.note_block(message)
            first += len(block.samples)
            advance(len(block.samples))


def copy_bag(source: Path, path: Path, salvage: bool) -> list[str]:
    """Every topic. With `salvage`, return the damage that was left out."""
    damage: list[str] = []
    with _new_bag(path) as bag:
        known: set[str] = set()

        def add(topic: Topic) -> bool:
            if topic.name not in known:
                known.add(topic.name)
                about = topic.type, topic.definition, topic.digest, topic.latched
                bag.add_described_topic(topic.name, *about)
            return True

        for topic, nanoseconds, data in stored_messages(source, add, damage if salvage else None):
            bag.write(topic.name, nanoseconds, data)
            if topic.type == "emg_msgs/msg/EmgBlock":
                bag.summary.note_block(topic.parse(data))
            elif topic.type == "emg_msgs/msg/Cue":
                bag.summary.note_cue(topic.parse(data).name)
        if not bag.summary.samples:
            raise UserError(f"No samples of {source} can be read. Copy it again.")
    return damage


def check_replaceable(path: Path) -> None:
    """Even with --force, no folder but a bag is deleted."""
    parts = path.iterdir() if path.is_dir() else ()
    if not all(
        it.is_file() and (is_storage(it.name) or it.name in ("metadata.yaml", ".metadata.part"))
        for it in parts
    ):
        raise UserError(f"{path} is a folder with other files than a bag's. Choose another name.")


@contextmanager
def _new_bag(path: Path) -> Iterator[BagWriter]:
    """The bag takes its name only once it is whole. A name in .mcap gets the storage alone."""
    check_replaceable(path)
    is_file = path.suffix.lower() == ".mcap"
    try:
        with (
            unwinding(),
            tempfile.TemporaryDirectory(prefix=f".{path.name}.", dir=path.parent) as scratch,
        ):
            bag = BagWriter(draft := Path(scratch, "new", path.name))
            try:
                yield bag
                bag.close()
                bag.wait_for_disk()
            except BaseException:
                bag.abandon()
                raise
            parts = sorted(draft.glob("*.mcap"))
            if is_file and len(parts) > 1:
                raise UserError(f"The bag is too long for one file. Name a folder, not {path}.")
            if path.exists():
                path.rename(Path(scratch, "old"))
            shutil.move(parts[0] if is_file else draft, path)
    except OSError as error:
        raise cannot_write(path, error) from error
