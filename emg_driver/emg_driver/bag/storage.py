"""The serialized messages of any bag: MCAP, SQLite or ROS 1, in one file or several."""

import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from emg_driver.bag.mcap_file import is_latched, read_mcap, unpack_zstd
from emg_driver.bag.summary import read_metadata
from emg_driver.bag.topic import Stored, Topic, Wanted
from emg_driver.bag.writer import check_version
from emg_driver.formats.limits import MAX_BAG_RECORD, check_unpacked, damaged, library_reading
from emg_runtime.channels import listed
from emg_runtime.errors import UserError, require

_STORAGE = re.compile(r".*\.(mcap|db3)(\.zstd)?", re.IGNORECASE)
_ZSTD = b"\x28\xb5\x2f\xfd"
_NEWEST_ROSBAG2 = 9


def stored_messages(path: Path, wanted: Wanted, damage: list[str] | None = None) -> Stored:
    """With a list for `damage`, the bad parts of an MCAP file are noted there and skipped."""
    require("mcap", "Reading a bag")
    require("rosbags", "Reading a bag")
    for file in _storage_files(path):
        for topic, nanoseconds, data in _read_file(file, wanted, file, damage):
            if data.startswith(_ZSTD) and topic.language != "ros1msg":  # Compressed one by one.
                with library_reading(file, "bag"):
                    data = unpack_zstd(data, MAX_BAG_RECORD)
            yield topic, nanoseconds, data


def is_storage(name: str) -> bool:
    return bool(_STORAGE.fullmatch(name))


def _storage_files(path: Path) -> list[Path]:
    if path.is_file() and path.name != "metadata.yaml":
        return [path]
    if not path.exists():
        raise UserError(f"{path} does not exist. Check the path.")
    folder = path if path.is_dir() else path.parent
    names = sorted(it.name for it in folder.iterdir())
    files = [name for name in names if is_storage(name)]
    if not files:
        raise UserError(
            f"{folder} is not a bag: it holds no .mcap or .db3 file, but {listed(names, 10)}. "
            "Name a recording."
        )
    _check_metadata(folder, files)
    files.sort(key=lambda name: [int(number) for number in re.findall(r"\d+", name)])
    return [folder / name for name in files]


def _check_metadata(folder: Path, files: list[str]) -> None:
    """A bag with no metadata, as a killed `ros2 bag record` leaves it, is still read."""
    metadata = read_metadata(folder)
    version, custom, listed_files = map(
        metadata.get, ("version", "custom_data", "relative_file_paths")
    )
    if isinstance(version, int) and version > _NEWEST_ROSBAG2:
        raise UserError(
            f"{folder} has rosbag2 version {version}, which is newer than this myoros knows "
            f"({_NEWEST_ROSBAG2}). Upgrade myoros, or name the bag's storage file."
        )
    if isinstance(custom, dict) and "myoros_version" in custom:
        check_version(folder, str(custom["myoros_version"]))
    expected = [Path(str(it)).name for it in listed_files] if isinstance(listed_files, list) else []
    if len(files) < len(set(expected)):
        raise UserError(
            f"{folder} lacks {listed(sorted(set(expected) - set(files)))}. Copy the bag again, "
            "or name one of its storage files."
        )


def _read_file(file: Path, wanted: Wanted, name: Path, damage: list[str] | None = None) -> Stored:
    with file.open("rb") as stream:
        start = stream.read(16)
    if start.startswith(_ZSTD) and file == name:
        yield from _read_compressed(file, wanted)
    elif start.startswith(b"SQLite") or file.suffix.lower() == ".db3":
        yield from _read_sqlite(file, wanted, name)
    elif start.startswith(b"#ROSBAG"):
        yield from _read_ros1(file, wanted)
    else:
        yield from read_mcap(file, wanted, name, damage)


def _read_compressed(file: Path, wanted: Wanted) -> Stored:
    import zstandard

    with tempfile.NamedTemporaryFile(prefix="myoros-") as plain:
        with library_reading(file, "compressed bag"), zstandard.open(file) as packed:
            while data := packed.read(1 << 22):
                check_unpacked(file, plain.tell() + len(data))
                plain.write(data)
            plain.flush()
        yield from _read_file(Path(plain.name), wanted, file)


def _read_sqlite(file: Path, wanted: Wanted, name: Path) -> Stored:
    # A killed recorder's last messages are in the journal, which `immutable` would ignore.
    mode = "mode=ro" if Path(f"{file}-wal").exists() else "immutable=1"
    try:
        # A replay opens the bag in one thread and reads on in another.
        uri = f"{file.absolute().as_uri()}?{mode}"
        with closing(sqlite3.connect(uri, uri=True, check_same_thread=False)) as database:
            tables = {
                it
                for (it,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")
            }
            if not {"topics", "messages"} <= tables:
                raise UserError(f"{name} is no bag, but a database of {listed(sorted(tables))}.")
            topics = {
                key: it for key, it in _sqlite_topics(database, tables, name).items() if wanted(it)
            }
            rows = database.execute(
                "SELECT topic_id, timestamp, CAST(data AS BLOB) FROM messages "
                f"WHERE topic_id IN ({','.join('?' * len(topics))}) ORDER BY timestamp, id",
                list(topics),
            )
            for key, nanoseconds, data in rows:
                yield topics[key], int(nanoseconds), data or b""
    except (sqlite3.Error, LookupError, TypeError, ValueError) as error:
        raise damaged(name, "bag", error) from error


def _sqlite_topics(database: sqlite3.Connection, tables: set[str], name: Path) -> dict[int, Topic]:
    definitions = {}
    if "message_definitions" in tables:
        query = "SELECT topic_type, encoded_message_definition, encoding FROM message_definitions"
        definitions = {kind: (str(text), str(how)) for kind, text, how in database.execute(query)}
    rows = database.execute("SELECT * FROM topics")
    keys = [column[0] for column in rows.description]
    return {
        row["id"]: Topic(
            name,
            str(row["name"]),
            str(row["type"]),
            *definitions.get(row["type"], ("", "ros2msg")),
            digest=str(row.get("type_description_hash", "")),
            latched=is_latched(str(row.get("offered_qos_profiles", ""))),
        )
        for row in (dict(zip(keys, it, strict=True)) for it in rows)
    }


def _read_ros1(file: Path, wanted: Wanted) -> Stored:
    from rosbags.rosbag1 import Reader

    try:
        with Reader(file) as reader:
            topics = {
                it.id: Topic(
                    file,
                    it.topic,
                    it.msgtype,
                    str(getattr(it.msgdef, "data", it.msgdef)),
                    "ros1msg",
                )
                for it in reader.connections
            }
            chosen = [it for it in reader.connections if wanted(topics[it.id])]
            for connection, nanoseconds, data in reader.messages(chosen) if chosen else ():
                yield topics[connection.id], nanoseconds, data
    except Exception as error:
        raise damaged(file, "ROS 1 bag", error) from error
