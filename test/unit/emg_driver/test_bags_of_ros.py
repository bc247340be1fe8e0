"""What `ros2 bag record` writes, and our own recorder does not."""

import numpy as np
import pytest
from emg_msgs.msg import Cue, EmgBlock
from rclpy.serialization import serialize_message
from sensor_msgs.msg import JointState

from emg_driver.bag.topic import Topic
from emg_driver.bag.writer import BagWriter
from emg_driver.formats import read_recording
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import block_message
from emg_runtime.samples import Block, Stream


def test_each_of_two_runs_keeps_its_own_cues(tmp_path):
    bag, block = BagWriter(tmp_path / "bag"), Block(np.ones((100, 2), "f4"))
    bag.add_topic("/emg/cue", Cue)
    bag.add_topic("/emg/raw", EmgBlock)
    for cues in ({0: "fist", 300: "open"}, {200: "pinch"}, {0: "open"}):
        for first in range(0, 500, 100):
            if first in cues:
                bag.write("/emg/cue", 1, serialize_message(Cue(sample=first, name=cues[first])))
            message = block_message(block, Stream(1000, 2), first, 0, "live")
            bag.write("/emg/raw", 1, serialize_message(message))
    bag.close()
    recording = read_recording(tmp_path / "bag")
    cues = [(row, cue.name) for row, cue in recording.cues]
    assert cues == [(0, "fist"), (300, "open"), (500, ""), (700, "pinch"), (1000, "open")]
    assert list(recording.gaps) == [500, 1000]


def test_trailing_padding_is_no_damage_but_a_short_message_is(tmp_path):
    topic = Topic(tmp_path, "/joint_states", "sensor_msgs/msg/JointState")
    data = serialize_message(JointState(name=["a"], position=[0.5]))
    for spare in range(17):
        assert topic.parse(data + bytes(spare)).position.tolist() == [0.5]
    with pytest.raises(UserError, match="damaged"):
        topic.parse(data[:30])
