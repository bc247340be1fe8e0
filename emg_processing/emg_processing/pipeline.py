"""The stages joined up with no ROS, for files and notebooks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from emg_driver.recording import Recording
from emg_processing.profile import Profile
from emg_processing.stages import OFFLINE_HOPS, FeatureStage, Verdict, gesture_stage
from emg_processing.windows import Moment
from emg_runtime.samples import Block, Stream


class Decision(NamedTuple):
    moment: Moment
    verdict: Verdict
    drives: tuple[float, float]  # Flexor and extensor; zero if the profile has no drives.


class Pipeline:
    """Gives the decisions of the live nodes, for blocks of any size."""

    def __init__(self, profile: Profile, stream: Stream, source: str = "the source") -> None:
        self._drives = profile.drives
        self._features = FeatureStage(profile, stream, source)
        self._gestures = gesture_stage(profile)

    def process(self, block: Block, first: int) -> list[Decision]:
        frames = self._features.process(block, first)
        if len(frames) == 1:  # As in a live run, where every microsecond shows.
            moment, rms, values = frames[0]
            pair = self._drives(rms) if self._drives and len(rms) else (0.0, 0.0)
            return [Decision(moment, self._gestures.process([moment], [values])[0], pair)]
        if not frames:
            return []
        moments, levels, features = zip(*frames)  # noqa: B905
        verdicts = self._gestures.process(list(moments), list(features))
        return list(map(Decision, moments, verdicts, self._drives_of(levels)))

    def _drives_of(self, levels: tuple[np.ndarray, ...]) -> list[tuple[float, float]]:
        drives = self._drives
        if drives and all(map(len, levels)):
            return drives.of_each(np.array(levels))
        return [drives(each) if drives and len(each) else (0.0, 0.0) for each in levels]


def decide(
    recording: Recording, profile: Profile, start: int = 0, stop: int | None = None
) -> Iterator[Decision]:
    """Every decision from row `start` to `stop`, those with doubt included. Cues play no part."""
    parts = profile, recording.stream, recording.name
    pipeline = profile.decoder.pipeline(*parts) or Pipeline(*parts)
    stop, first = len(recording) if stop is None else stop, 0
    for block in recording.blocks(OFFLINE_HOPS * profile.windowing.hop):
        part = block.samples[max(start - first, 0) : max(stop - first, 0)]
        if len(part):
            yield from pipeline.process(Block(part, block.gap, block.late), max(start, first))
        first += len(block.samples)
