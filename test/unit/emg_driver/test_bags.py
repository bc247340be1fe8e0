"""Bags: other labs', damaged ones, long ones, and what a kill or a full disk leaves."""

import sqlite3
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
import zstandard
from emg_msgs.msg import Cue as CueMessage
from emg_msgs.msg import EmgBlock
from rclpy.serialization import serialize_message
from rosbags import rosbag1, rosbag2
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from bags import independent_counts
from emg_driver.bag import writer
from emg_driver.bag.summary import summarize_bag
from emg_driver.formats import ReadOptions, open_recording, read_contents, read_recording
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import block_message
from emg_runtime.samples import Block, Stream
from harness import myoros

SIGNAL = np.random.default_rng(0).normal(size=(1000, 4)).astype(np.float32)
STREAM = Stream(1000, 4, "mV")


def write_own(path, samples=SIGNAL, first=0, topics=("/emg/raw",), cues=(), size=100):
    """One chunk a block. The caller closes it, or not."""
    bag = writer.BagWriter(path)
    bag.add_topic("/emg/cue", CueMessage)
    for topic in topics:
        bag.add_topic(topic, EmgBlock)
    bag.write_metadata()
    for sample, name in cues:
        bag.write("/emg/cue", 1, serialize_message(CueMessage(sample=sample, name=name)))
    for at in range(0, len(samples), size):
        message = block_message(Block(samples[at : at + size]), STREAM, first + at, 0, "live")
        bag.summary.note_block(message)
        for topic in topics:
            bag.write(topic, 1, serialize_message(message))
        bag.flush()
    return bag


@pytest.fixture
def bag(tmp_path):
    write_own(tmp_path / "bag").close()
    return tmp_path / "bag"


def write_foreign(path, storage, definition, messages):
    store = get_typestore(Stores.EMPTY)
    store.register(get_types_from_msg(definition, kind := "lab_msgs/msg/Signal"))
    if storage == "ros1":
        bag, serialize = rosbag1.Writer(path), store.serialize_ros1
    else:
        plugin = rosbag2.StoragePlugin[storage]
        bag, serialize = rosbag2.Writer(path, version=9, storage_plugin=plugin), store.serialize_cdr
    with bag:
        connection = bag.add_connection("/arm/band", kind, typestore=store)
        for at, fields in enumerate(messages):
            data = serialize(store.types[kind](*fields), kind)
            bag.write(connection, 1_700_000_000 * 10**9 + at * 5_000_000, data)
    return path


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3", "ros1"])
def test_a_foreign_bag_opens_given_its_topic_and_field(tmp_path, storage):
    rows = [(row, -row) for row in SIGNAL]
    path = write_foreign(tmp_path / "lab.bag", storage, "float32[] a\nfloat32[4] b", rows)
    with pytest.raises(UserError, match=r"/arm/band .*1000 messages; arrays a, b.*--topic"):
        read_recording(path)
    with pytest.raises(UserError, match=r"fields: a, b.*--field"):
        read_recording(path, ReadOptions(topic="/arm/band"))
    recording = read_recording(path, ReadOptions(topic="arm/band", field="b"))
    assert recording.samples.tolist() == (-SIGNAL).tolist() and recording.stream.rate == 200


def test_foreign_blocks_need_their_number_of_channels(tmp_path):
    blocks = [(it.ravel(),) for it in np.split(SIGNAL, [10, 30, 35])]
    path = write_foreign(tmp_path / "lab", "MCAP", "float32[] data", blocks)
    options = ReadOptions(topic="/arm/band", field="data")
    with pytest.raises(UserError, match="--channels"):
        read_contents(path, options)
    contents = read_contents(path, replace(options, channels="4"))
    assert contents.samples.tolist() == SIGNAL.tolist() and contents.rate is None


def test_an_old_compressed_bag_with_no_definitions(tmp_path):
    store = get_typestore(Stores.ROS2_JAZZY)
    kind, types = "std_msgs/msg/Float32MultiArray", store.types
    axis = types["std_msgs/msg/MultiArrayDimension"]
    layout = types["std_msgs/msg/MultiArrayLayout"]([axis("channels", 4, 0), axis("t", 1000, 0)], 0)
    with rosbag2.Writer(path := tmp_path / "old", version=8) as bag:
        data = store.serialize_cdr(types[kind](layout, SIGNAL.T.ravel()), kind)
        bag.write(bag.add_connection("/myo_emg", kind, typestore=store), 1, data)
    (file,) = path.glob("*.db3")
    database = sqlite3.connect(file)
    database.execute("DROP TABLE message_definitions")
    database.close()
    file.with_suffix(".db3.zstd").write_bytes(zstandard.compress(file.read_bytes()))
    file.unlink()
    assert read_contents(path).samples.tolist() == SIGNAL.tolist()


def test_two_rigs_in_one_bag_need_a_topic(tmp_path):
    write_own(path := tmp_path / "bag", topics=["/left/emg/raw", "/right/emg/raw"]).close()
    with pytest.raises(UserError, match=r"/left/emg/raw, /right/emg/raw.*--topic"):
        read_recording(path)
    chosen = read_recording(path, ReadOptions(topic="/right/emg/raw", channels="4,2"))
    assert chosen.samples.tolist() == SIGNAL[:, [3, 1]].tolist()


def test_cues_of_a_bag_that_began_mid_run_become_rows(tmp_path):
    cues = [(40, "past"), (5300, "later"), (4000, "current"), (7000, "future")]
    write_own(tmp_path / "bag", first=5000, cues=cues).close()
    found = read_recording(tmp_path / "bag").cues
    assert [(row, cue.name) for row, cue in found] == [(0, "current"), (300, "later")]


def test_a_bag_that_never_closed_opens_in_any_reader(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "_FLUSHES_PER_FILE", 4)
    unclosed = write_own(path := tmp_path / "bag")
    assert len(list(path.glob("*.mcap"))) == 3
    assert read_recording(path).samples.tolist() == SIGNAL.tolist()
    assert independent_counts(path) == {"/emg/raw": 10}
    assert not summarize_bag(path).finished
    unclosed.abandon()


def test_a_file_cut_anywhere_keeps_its_whole_chunks(bag):
    whole, lengths = (file := bag / "bag_0.mcap").read_bytes(), []
    for size in range(3000, len(whole), 397):
        file.write_bytes(whole[:size] + bytes(size % 2 * 4096))  # A power cut may leave zeros.
        recording = read_recording(bag)
        assert recording.samples.tolist() == SIGNAL[: len(recording)].tolist()
        assert ("cut short" in "".join(recording.notes)) == (len(recording) < 1000)
        lengths.append(len(recording))
    assert sorted(set(lengths)) == list(range(100, 1001, 100))


def test_a_damaged_bag_is_refused_and_can_be_salvaged(bag):
    data = bytearray((file := bag / "bag_0.mcap").read_bytes())
    data[data.index(b"zstd", 5000) + 300] ^= 1
    file.write_bytes(data)
    assert "--salvage" in myoros("inspect", bag, code=2).stderr
    new = bag.with_name("new")
    assert "Left out" in myoros("convert", bag, new, "--salvage").stderr
    saved = read_recording(new)
    (gap,) = saved.gaps
    assert saved.samples.tolist() == np.delete(SIGNAL, range(gap, gap + 100), axis=0).tolist()
    assert independent_counts(new) == {"/emg/raw": 9}


def test_newer_and_incomplete_bags_are_refused(bag, tmp_path, monkeypatch):
    metadata = (bag / "metadata.yaml").read_text()
    for old, new, message in [
        ("version: 9", "version: 10", "newer"),
        ("- bag_0.mcap", "- bag_0.mcap\n  - bag_1.mcap", "lacks bag_1.mcap"),
    ]:
        (bag / "metadata.yaml").write_text(metadata.replace(old, new))
        with pytest.raises(UserError, match=message):
            read_recording(bag)
    with monkeypatch.context() as patch:
        patch.setattr(writer, "BAG_VERSION", 2)
        write_own(tmp_path / "newer").close()
    for path in (tmp_path / "newer", tmp_path / "newer" / "newer_0.mcap"):
        with pytest.raises(UserError, match="newer myoros"):
            read_recording(path)


def test_a_long_bag_is_read_in_flat_memory(tmp_path):
    samples = np.tile(SIGNAL, (1000, 1))  # 16 MB.
    write_own(path := tmp_path / "bag", samples, size=5000).close()
    open_recording(path)  # Imports.
    tracemalloc.start()
    try:
        total = sum(it.samples.sum(dtype=float) for it in open_recording(path).blocks(777))
        assert tracemalloc.get_traced_memory()[1] < samples.nbytes / 3
    finally:
        tracemalloc.stop()
    assert total == pytest.approx(samples.sum(dtype=float))
