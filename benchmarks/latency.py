"""The time from a block on emg/raw to the hand/command that it causes, beside empty nodes.

Both chains share one process and executor, have the same topics, and take turns block by block.
The empty chain passes on copies of the real chain's messages. The signal is simulated.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from copy import deepcopy
from pathlib import Path
from typing import Any

import numpy as np
from emg_msgs.msg import Tick
from rclpy.node import Node

from emg_driver.sim.wearer import SimulatedWearer
from emg_runtime.ros import runner
from emg_runtime.ros.messages import block_message
from emg_runtime.ros.node import RigNode
from emg_runtime.ros.topics import STREAM, TOPICS
from emg_runtime.samples import SIMULATED
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig

WARM_UP = 100
CHAIN = {  # Each node's inputs and outputs.
    "features": (["emg/raw"], ["emg/features", "emg/rms"]),
    "gesture": (["emg/features"], ["emg/gesture"]),
    "drives": (["emg/rms"], ["emg/drives"]),
    "grasp_fsm": (["emg/gesture", "emg/drives"], ["grasp/reference"]),
    "synergy_controller": (["grasp/reference"], ["hand/command"]),
}
examples: dict[str, Any] = {}  # One real message of each topic.


class EmptyNode(RigNode):
    """Publishes a stored message on each output once every input has spoken."""

    def setup(self) -> None:
        inputs, outputs = CHAIN[self.get_name()]
        self._inputs_left = self._input_count = len(inputs)
        self._publishers_by_topic = {topic: self.publisher(topic) for topic in outputs}
        for topic in inputs:
            self.subscribe(topic, self._pass_on)

    def _pass_on(self, message: Any) -> None:
        self._inputs_left -= 1
        if not self._inputs_left:
            self._inputs_left = self._input_count
            for topic, publisher in self._publishers_by_topic.items():
                publisher.publish(examples[topic])


class Stopwatch(RigNode):
    def setup(self) -> None:
        self.times: dict[str, list[float]] = {"real": [], "empty": []}
        self._wearer, self._first, self._sent_at = SimulatedWearer(), 0, 0.0
        self._turn, self.wanted = "empty", 0
        self._blocks = {
            chain: self.create_publisher(TOPICS["emg/raw"].type, f"{chain}/emg/raw", STREAM)
            for chain in self.times
        }
        for chain in self.times:
            self._listen(chain, "hand/command", lambda it, chain=chain: self._stop(chain, it.tick))
        self._copiers = [
            self._listen("real", topic, lambda it, topic=topic: self._copy(topic, it))
            for _, outputs in CHAIN.values()
            for topic in outputs
        ]
        self.every(0.0125, self._send)

    def _listen(self, chain: str, topic: str, callback: Callable[[Any], None]) -> Any:
        return self.create_subscription(TOPICS[topic].type, f"{chain}/{topic}", callback, STREAM)

    def _copy(self, topic: str, message: Any) -> None:
        if not message.tick.doubt:
            examples.setdefault(topic, deepcopy(message))

    def _send(self) -> None:
        if self._copiers and len(examples) == len(self._copiers):
            # They would slow the real chain alone.
            while self._copiers:
                self.destroy_subscription(self._copiers.pop())
        self._turn = "empty" if self._turn == "real" else "real"
        if self._turn == "real":
            block, stream = self._wearer.read(), self._wearer.stream
            self._block = block_message(block, stream, self._first, 0, SIMULATED)
            self._first += len(block.samples)
        elif self._copiers:
            return
        self._sent_at = time.perf_counter()
        self._blocks[self._turn].publish(self._block)

    def _stop(self, chain: str, tick: Tick) -> None:
        if chain == self._turn and not tick.doubt:
            self.times[chain].append(time.perf_counter() - self._sent_at)
        if min(map(len, self.times.values())) >= self.wanted:
            runner.end_run()


def measure(blocks: int) -> dict[str, list[float]]:
    stopwatches: list[Stopwatch] = []

    def nodes(scratch: Path) -> Iterator[Node]:
        plan = make_plan(load_rig("ubhand"), {"headless": "true"}, scratch, lambda text: None)
        for spec in plan.nodes:
            if spec.name in CHAIN:
                del spec.parameters["run"]  # There is no supervisor to wait for.
                yield spec.create("real")
                yield EmptyNode(spec.name, namespace="empty", enable_rosout=False)
        stopwatches.append(Stopwatch("stopwatch"))
        stopwatches[0].wanted = WARM_UP + blocks
        yield stopwatches[0]

    with tempfile.TemporaryDirectory() as scratch:
        if code := runner.run(lambda: nodes(Path(scratch)), args=[]):
            sys.exit(code)
    return stopwatches[0].times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blocks", type=int, default=1200)
    blocks = parser.parse_args().blocks
    times = measure(blocks)
    real, empty = (1000 * np.percentile(times[it][WARM_UP:], [50, 99]) for it in ("real", "empty"))
    print(f"emg/raw to hand/command, {blocks} blocks of 8 simulated channels at 1 kHz\n")
    print("| | myoros | Empty nodes | Ratio |\n|---|---|---|---|")
    for name, ours, floor in zip(("Median", "p99"), real, empty, strict=True):
        print(f"| {name} | {ours:.2f} ms | {floor:.2f} ms | {ours / floor:.1f} |")


if __name__ == "__main__":
    main()
