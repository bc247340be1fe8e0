"""The whole myoros pipeline: signal quality, filter, features, classifier, acceptance, drives."""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats import read_recording
from emg_processing.comparing import running
from emg_processing.decoding.pipeline import Pipeline, decide
from emg_processing.dsp.library import extract
from emg_processing.learning.evaluation import evaluate
from emg_processing.profile import Profile
from emg_runtime.recording import Recording
from emg_runtime.samples import Block


class Decoder:
    def __init__(self, path: str, method: str) -> None:
        """Trained in a process of its own, as a profile is."""
        with tempfile.TemporaryDirectory() as scratch:
            command = [Path(sys.executable).with_name("myoros"), "train", path, "--method", method]
            subprocess.run(
                [*command, "-o", saved := f"{scratch}/p"], check=True, capture_output=True
            )
            self._profile = Profile.load(saved)

    def accuracy(self, paths: list[str]) -> float:
        return evaluate([read_recording(path) for path in paths], self._profile).accuracy

    def live(self, signal: np.ndarray, start: int) -> Callable[[], Any]:
        hop = self._profile.windowing.hop
        firsts, pipeline = count(start * hop, hop), Pipeline(self._profile, self._profile.stream)

        def step() -> Any:
            first = next(firsts)
            return pipeline.process(Block(signal[first : first + hop]), first)

        return step

    def offline(self, signal: np.ndarray) -> list[str]:
        recording = Recording("the signal", signal, self._profile.stream)
        return [decision.verdict.name for decision in decide(recording, self._profile)]


def compare(people: list[list[str]], sets: list[str], models: list[str]) -> list[float]:
    specs = [f"custom:features={it},model={model},notch=60" for it in sets for model in models]
    result = running.compare([read_recording(it) for own in people for it in own], specs, jobs=1)
    return [row["accuracy"] for row in result.summary()]


def feature(name: str, rate: int) -> Callable[[np.ndarray], np.ndarray]:
    return lambda windows: extract(windows, name, rate, threshold=2.0)[name]
