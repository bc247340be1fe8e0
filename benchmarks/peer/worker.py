"""One side of against_libemg.py. It answers a line of JSON with another, in its own process.

This file runs in both environments, so it needs numpy alone.
"""

import importlib
import json
import resource
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

import numpy as np

WARM_UP = 30


class Worker:
    """`side` is a module with `Decoder(training file, method)`."""

    def __init__(self, side: Any) -> None:
        self._side = side

    def train(self, path: str, method: str) -> None:
        self._decoder = self._side.Decoder(path, method)

    def accuracy(self, paths: list[str]) -> float:
        return self._decoder.accuracy(paths)

    def load(self, paths: list[str], seconds: float) -> None:
        """Join recordings, as often as it takes, into one signal."""
        files = [np.load(path) for path in paths]
        samples = np.concatenate([file["emg"] for file in files]).astype(np.float32)
        self._signal = np.resize(samples, (round(seconds * files[0]["rate"]), samples.shape[1]))

    def live(self, start: int, count: int) -> float:
        """Mean processor seconds of `count` decisions in a row, from the `start`th on."""
        decide = self._decoder.live(self._signal, start)
        _repeat(decide, WARM_UP)
        return _timed(lambda: _repeat(decide, count)) / count

    def offline(self) -> float:
        return _timed(lambda: self._decoder.offline(self._signal))

    def startup(self) -> float:
        """Processor seconds so far. Asked first, these are the imports."""
        return time.process_time()

    def compare(self, people: list[list[str]], sets: list[str], models: list[str]) -> list[Any]:
        """Processor seconds, and the mean accuracy of each set with each model."""
        before = time.process_time()
        scores = self._side.compare(people, sets, models)
        return [time.process_time() - before, scores]

    def feature(self, name: str, path: str) -> list[Any]:
        """Processor seconds a window, and the values, for windows of a recording."""
        file = np.load(path)
        windows = file["emg"][: 100 * 250].reshape(100, 250, -1).swapaxes(1, 2).astype(float)
        # Dither, so that no two samples tie: libraries count ties differently.
        windows = windows - windows.mean(-1, keepdims=True)
        windows = np.ascontiguousarray(windows + np.random.default_rng(0).random(windows.shape))
        compute = self._side.feature(name, int(file["rate"]))
        values = compute(windows)
        seconds = min(_timed(lambda: compute(windows)) for _ in range(3))
        return [seconds / len(windows), np.sort(values.reshape(len(windows), -1)).tolist()]

    def memory(self) -> dict[str, int]:
        """Peak bytes: allocated by decoding, and resident in the whole process."""
        resident = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        tracemalloc.start()
        self._decoder.offline(self._signal)
        allocated = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return {
            "allocated": allocated,
            "resident": resident * (1024 if sys.platform == "linux" else 1),
        }


def _repeat(step: Callable[[], Any], count: int) -> None:
    for _ in range(count):
        step()


def _timed(work: Callable[[], Any]) -> float:
    before = time.process_time()
    work()
    return time.process_time() - before


def main() -> None:
    answers, sys.stdout = sys.stdout, None  # LibEMG prints.
    worker = Worker(importlib.import_module(sys.argv[1]))
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(getattr(worker, name)(*arguments)), file=answers, flush=True)


if __name__ == "__main__":
    main()
