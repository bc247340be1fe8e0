"""Each wearer's files, seeking in a replay, and what the cards say."""

from types import SimpleNamespace

import numpy as np
import pytest
from emg_msgs import msg
from mcap.records import Chunk
from rclpy.serialization import serialize_message

from emg_dashboard.feed import Feed
from emg_dashboard.library import Library, Score, rename_bag
from emg_dashboard.playback import Playback
from emg_dashboard.reports import write_bag_report
from emg_dashboard.views.decoding import is_cocontraction, why_not_acted_on
from emg_dashboard.views.twin import mishap
from emg_driver.bag import writer
from emg_runtime.errors import UserError
from emg_runtime.labels import Labels
from emg_runtime.ros.messages import block_message
from emg_runtime.ros.topics import TOPICS
from emg_runtime.samples import Block, Stream


def test_files_belong_to_a_wearer_and_come_back(tmp_path):
    ann = Library(tmp_path, "ann")
    for name, condition in (("one", "a"), ("two", "b")):
        (path := ann.new_profile(name)).touch()
        ann.note_in_use(path, condition)
    ann.note_labels(Labels("ann", "2", "b"))
    ann.add_score(score := Score(1.0, "ghost", 0.5, 0.1, False))
    with (ann.folder / "scores.jsonl").open("a") as file:
        file.write('\n{"time": 2')
    ann.add_score(score)
    again, bob = Library(tmp_path, "ann"), Library(tmp_path, "bob")
    assert [again.usual_profile(it).stem for it in ("a", "b", "c")] == ["one", "two", "two"]
    assert again.scores() == [score] * 2 and bob.last_labels() == ("ann", "2", "b")
    assert not (bob.scores() or bob.profiles() or bob.usual_profile())


def test_renaming_replaces_nothing(tmp_path):
    for name in "ab":
        (tmp_path / name).mkdir()
    for name in ("b", " ", "wearers"):
        with pytest.raises(UserError):
            rename_bag(tmp_path / "a", name)
    assert rename_bag(tmp_path / "a", "../c d") == tmp_path / "c-d"


def recorded(path, seconds, stream, close=True):
    """The grasp's state is the number of the present hundred seconds."""
    bag, random = writer.BagWriter(path), np.random.default_rng(0)
    for topic in ("emg/raw", "emg/channels", "grasp/state"):
        bag.add_topic(f"/{topic}", TOPICS[topic].type, TOPICS[topic].latched)
    bag.write("/emg/channels", 1, serialize_message(msg.Channels(layout=stream.layout)))
    for second in range(seconds):
        if not second % 100:
            state = msg.GraspState(state=str(second // 100))
            bag.write("/grasp/state", 1, serialize_message(state))
        block = Block(random.normal(size=(100, stream.channels)).astype(np.float32))
        message = block_message(block, stream, 700 + 100 * second, 0, "live")
        bag.write("/emg/raw", 1, serialize_message(message))
        bag.flush()
    bag.close() if close else bag.abandon()
    return path


@pytest.mark.parametrize("finished", [True, False])
def test_a_seek_reads_little_and_restores_what_is_latched(tmp_path, monkeypatch, finished):
    monkeypatch.setattr(writer, "_FLUSHES_PER_FILE", 150)
    playback = Playback(recorded(tmp_path / "bag", 400, Stream(100, 1), finished))
    reads, read = [], Chunk.read
    monkeypatch.setattr(Chunk, "read", lambda stream: reads.append(stream) or read(stream))
    for seconds in (390, 50, 250, 1):
        reads.clear()
        playback.seek(seconds)
        assert playback.latest("emg/raw").first == 700 + 100 * (seconds - 1)
        assert playback.latest("grasp/state").state == str(seconds // 100)
        assert not finished or 0 < len(reads) < 20


def test_a_report_draws_a_grid_as_heat_maps(tmp_path):
    bag = recorded(tmp_path / "bag", 4, Stream(100, 12, layout="grid:3x4"))
    write_bag_report([bag], page := tmp_path / "report.html")
    assert "Heat maps of the grid" in page.read_text() and "Each lane" not in page.read_text()


def test_a_fallen_object_is_not_called_held():
    def said(**fields):
        return mishap(msg.TwinState(object="bottle", step="hold", lifted=True, **fields))

    assert not said(height=0.1, grip_force=5.0)
    assert "dropped" in said(height=0.0) and "fallen" in said(height=-0.4)


class Heard(Feed):
    def hear(self, topic, message):
        self._hear(topic, message)


def test_the_gesture_card_asks_for_the_relaxation_that_the_rig_waits_for():
    rig = Heard()
    rig.hear("rig/config", SimpleNamespace(data='{"parameters": {"force_fsm": {}}}'))
    rig.hear("emg/force_level", msg.ForceLevel(seconds=0.6, level="low"))
    assert not why_not_acted_on(rig) and is_cocontraction(rig)
    rig.hear("emg/force_level", msg.ForceLevel(seconds=2.0, movement="fist"))
    assert why_not_acted_on(rig).startswith("Relax") and not is_cocontraction(rig)
    rig.hear("emg/force_level", msg.ForceLevel(seconds=0.6, movement="fist"))
    rig.hear("rig/state", msg.RigState(summary="selecting, relax your arm to go on"))
    assert why_not_acted_on(rig).startswith("Relax your arm")
