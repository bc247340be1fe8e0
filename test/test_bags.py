"""Bags: other labs', damaged ones, long ones, and what a kill or a full disk leaves."""

import csv
import resource
import signal
import sqlite3
import tracemalloc
from collections import Counter
from dataclasses import replace

import numpy as np
import psutil
import pytest
import zstandard
from emg_msgs.msg import Cue as CueMessage
from emg_msgs.msg import EmgBlock
from emg_msgs.srv import Record
from rclpy.serialization import serialize_message
from rosbags import rosbag1, rosbag2
from rosbags.highlevel import AnyReader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from emg_driver.bag import writer
from emg_driver.bag.messages import read_messages
from emg_driver.bag.summary import summarize_bag
from emg_driver.formats import ReadOptions, open_recording, read_contents, read_recording
from emg_runtime.errors import UserError
from emg_runtime.messages import block_message
from emg_runtime.samples import Block, Stream
from harness import myoros, wait_for

SIGNAL = np.random.default_rng(0).normal(size=(1000, 4)).astype(np.float32)
STREAM = Stream(1000, 4, "mV")


def independent_counts(path):
    with AnyReader([path]) as reader:
        return Counter(connection.topic for connection, _, _ in reader.messages())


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


def test_recordings_that_begin_and_end_during_a_run(bench, profile_path):
    """Then the disk fills up, and then the recorder is killed. The rig runs on."""
    first, second, full, killed = (
        bench.folder / it for it in ("first", "second", "full", "killed")
    )
    probe = bench.probe("emg/gesture", "emg/raw", "rig/recording")
    rig = bench.start("ubhand", "--profile", profile_path, "--record", first, "--speed", 2)

    def record(path=""):
        return probe.call("record", Record, path=str(path))

    def run_on(samples):
        start = probe.next("emg/raw").first
        probe.next("emg/gesture", lambda it: it.tick.sample > start + samples)

    probe.next("rig/recording")  # The rig does not wait for the probe, and keeps only the newest.
    probe.next("emg/gesture", lambda it: it.name == "fist")
    assert "Already recording" in record(second).message
    assert record().success and not record().success
    assert "never replaced" in record(first).message
    assert record(second).success
    run_on(1500)
    assert record().success
    summary, recording = summarize_bag(second), read_recording(second)
    assert summary.finished and summary.samples == len(recording) > 1000 and not recording.gaps
    assert recording.cues[0][0] == recording.profiles[0][0] == 0
    counts = independent_counts(second)
    assert counts["/robot_description"] == counts["/rig/config"] == 1 <= counts["/grasp/state"]

    recorder = rig.child("recorder")
    assert record(full).success
    run_on(1000)
    size = sum(it.stat().st_size for it in full.glob("*.mcap"))
    # The kernel cuts a write short at this limit, as it does on a full disk.
    recorder.rlimit(psutil.RLIMIT_FSIZE, (size + 150_000, resource.RLIM_INFINITY))
    wait_for(lambda: "stopped early" in rig.output, "the disk to be full")
    assert len(read_recording(full)) > 500 and independent_counts(full)["/emg/gesture"] > 10
    recorder.rlimit(psutil.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)

    assert record(killed).success
    run_on(3000)
    wait_for(lambda: len(read_recording(killed)) > 2500, "the samples to reach the disk")
    recorder.send_signal(signal.SIGKILL)
    run_on(2500)
    assert independent_counts(killed)["/emg/raw"] * 25 >= len(read_recording(killed)) > 2500
    paths = [it.data for it in probe.heard["rig/recording"]]
    assert paths == [str(first), "", str(second), "", str(full), "", str(killed)]
    rig.end()

    myoros("decode", second, "-o", table := bench.folder / "second.csv")
    decoded = [(int(it["sample"]), it["gesture"]) for it in csv.DictReader(table.open())]
    bench.run(
        "ubhand",
        "--source",
        f"replay:{second}",
        "--speed",
        0,
        "--record",
        again := bench.folder / "again",
    )
    ticks = (it for _, it in read_messages(again, ["emg/gesture"]) if not it.tick.doubt)
    assert [(it.tick.sample, it.name) for it in ticks] == decoded != []
