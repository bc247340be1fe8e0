"""The stages joined up with no ROS, for files and notebooks."""

from collections.abc import Iterator
from typing import NamedTuple

from emg_driver.recording import Recording
from emg_processing.profile import Profile
from emg_processing.stages import OFFLINE_HOPS, FeatureStage, GestureStage, Verdict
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
        self._gestures = GestureStage(profile)

    def process(self, block: Block, first: int) -> list[Decision]:
        frames = self._features.process(block, first)
        moments = [frame.moment for frame in frames]
        verdicts = self._gestures.process(moments, [frame.features for frame in frames])
        return [
            Decision(
                moment, verdict, self._drives(rms) if self._drives and len(rms) else (0.0, 0.0)
            )
            for (moment, rms, _), verdict in zip(frames, verdicts, strict=True)
        ]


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
