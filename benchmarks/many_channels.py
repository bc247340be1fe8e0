"""The ubhand rig on one core, fed 64 simulated channels at 2 kHz by a source that never waits.

Halfway through, one electrode goes flat, so the classifier is fitted again meanwhile.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from emg_msgs.msg import GraspReference

from emg_driver.formats import ReadOptions
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.ros import runner
from emg_runtime.ros.messages import block_message
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import TOPICS
from emg_runtime.samples import SIMULATED, Block
from measured import Measured, myoros

CHANNELS, RATE = 64, 2000
SETTLE_SECONDS = 2.0


class Feeder(RigNode):
    """Sends one hop after another by the clock, and notes when each is answered."""

    def __init__(self, profile: Profile, samples: np.ndarray, rig: Measured) -> None:
        self._stream, self._hop = profile.stream, profile.windowing.hop
        self._samples, self._rig = samples, rig
        super().__init__("feeder")

    def setup(self) -> None:
        self.sent: dict[int, float] = {}
        self.delays: list[float] = []
        self.load = 0.0
        self._start, self._used = time.monotonic() + SETTLE_SECONDS, 0.0
        self._blocks = self.publisher("emg/raw")
        topic = TOPICS["grasp/reference"]
        self._answers = self.create_subscription(
            topic.type, "grasp/reference", self._on_reference, topic.qos
        )
        self.every(self._hop / RATE, self._send)

    def _send(self) -> None:
        if not (self._blocks.matched() and self._answers.get_publisher_count()):
            self._start = time.monotonic() + SETTLE_SECONDS  # Discovery is not over.
        seconds, hop, total = time.monotonic() - self._start, self._hop, len(self._samples)
        if not self.sent:
            self._used = self._rig.sample()[0]
        while (first := len(self.sent) * hop) + hop <= min(seconds * RATE, total):
            self.sent[first + hop - 1] = time.monotonic()
            block = Block(self._samples[first : first + hop])
            self._blocks.publish(block_message(block, self._stream, first, 0, SIMULATED))
        if seconds * RATE >= total and not self.load:
            self.load = (self._rig.sample()[0] - self._used) / seconds
        if len(self.delays) == total // hop or seconds > total / RATE + SETTLE_SECONDS:
            runner.end_run()

    def _on_reference(self, reference: GraspReference) -> None:
        if reference.tick.sample in self.sent and not (reference.tick.gap and self.delays):
            self.delays.append(time.monotonic() - self.sent[reference.tick.sample])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=20)
    seconds = parser.parse_args().seconds
    wearer = SimulatedWearer("", ReadOptions(RATE, str(CHANNELS)))
    profile = train([wearer.perform("meattini")])
    parts: list[np.ndarray] = []
    while sum(map(len, parts)) < seconds * RATE:
        parts.append(wearer.read().samples)
    samples = np.concatenate(parts)[: seconds * RATE]
    samples[len(samples) // 2 :, 9] = 0
    feeders: list[Feeder] = []
    with tempfile.TemporaryDirectory() as scratch:
        profile.save(path := Path(scratch) / "wide.profile")
        with myoros("run", "ubhand", "--headless", "--source", "topic", "--profile", path) as rig:
            rig.process.cpu_affinity(rig.process.cpu_affinity()[-1:])  # Its threads inherit it.
            rig.wait_until_running()

            def nodes() -> list[Feeder]:
                feeders.append(Feeder(profile, samples, rig))
                return feeders

            if code := runner.run(nodes, args=[]):
                sys.exit(code)
    (feeder,) = feeders
    middle, most = (
        1000 * np.median(feeder.delays),
        1000 * max(feeder.delays[len(feeder.sent) // 2 :]),
    )
    print(
        f"{CHANNELS} simulated channels at {RATE} Hz for {seconds} s: {feeder.load:.0%} of one "
        f"core; {len(feeder.delays)} of {len(feeder.sent)} blocks decided without a gap, after "
        f"{middle:.1f} ms (median). The longest wait, as an electrode fails, is {most:.0f} ms."
    )


if __name__ == "__main__":
    main()
