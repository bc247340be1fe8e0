"""The stages joined up with no ROS, for files and notebooks."""

from collections.abc import Iterator
from typing import NamedTuple

from emg_processing.decoding.contract import DRIVE_AXES, Verdict, make_decoder
from emg_processing.decoding.levels import TOO_STRONG, TOO_WEAK
from emg_processing.decoding.stages import FeatureStage
from emg_processing.dsp.windows import Moment, batch_size
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.safety.engagement import ENGAGED, RELAXING, Engagement
from emg_runtime.samples import Block, Stream

_LEVEL_SECONDS = 10.0  # A recording that begins with this much of a wrong level is refused.


class Decision(NamedTuple):
    moment: Moment
    verdict: Verdict
    drives: tuple[float, float]  # Flexor and extensor; zero if the profile has no drives.

    @property
    def axes(self) -> dict[str, float]:
        """Every continuous output, by name."""
        drives = {axis.name: it for axis, it in zip(DRIVE_AXES, self.drives, strict=True)}
        return drives | dict(self.verdict.axes)


def as_heard(decision: Decision, engagement: Engagement) -> Decision:
    """With a wake gesture, the verdict says whether the robot is awake, and commands only then."""
    if not engagement.wake:
        return decision
    verdict, awake = decision.verdict, engagement.state in (RELAXING, ENGAGED)
    accepted = verdict.accepted if awake and verdict.accepted != engagement.wake else ""
    return decision._replace(verdict=verdict._replace(accepted=accepted, awake=awake))


class Pipeline:
    """Gives the decisions of the live nodes, for blocks of any size.

    Parameters
    ----------
    profile : Profile
    stream : Stream
        What the blocks hold. Its channels are matched to the profile's.
    source : str
        What a message calls the signal.

    Raises
    ------
    UserError
        If the stream does not fit the profile.

    Examples
    --------
    >>> import myoros
    >>> signal = myoros.SimulatedWearer().perform("quick")
    >>> pipeline = Pipeline(myoros.train([signal]), signal.stream)
    >>> pipeline.process(Block(signal.samples[:1000]), 0)[-1].verdict.accepted
    'neutral'
    """

    def __init__(self, profile: Profile, stream: Stream, source: str = "the source") -> None:
        self._drives = profile.drives
        self._features = FeatureStage(profile, stream, source)
        self._decoder = make_decoder(profile)

    def process(self, block: Block, first: int) -> list[Decision]:
        """The decisions that fall in a block, whose first sample has the index `first`."""
        frames, drives = self._features.process(block, first), self._drives
        verdicts = self._decoder.process(
            [it.moment for it in frames], [it.features for it in frames]
        )
        return [
            Decision(moment, verdict, drives(rms) if drives and len(rms) else (0.0, 0.0))
            for (moment, rms, _), verdict in zip(frames, verdicts, strict=True)
            if not verdict.pending
        ]


def decide(
    recording: Recording, profile: Profile, start: int = 0, stop: int | None = None
) -> Iterator[Decision]:
    """Every decision from row `start` to `stop`, those with doubt included. Cues play no part."""
    pipeline = Pipeline(profile, recording.stream, recording.name)
    stop, first = len(recording) if stop is None else stop, 0
    for block in recording.blocks(batch_size(profile.stream, profile.windowing)):
        part = block.samples[max(start - first, 0) : max(stop - first, 0)]
        if len(part):
            yield from pipeline.process(Block(part, block.gap, block.late), max(start, first))
        first += len(block.samples)


def check_level(recording: Recording, profile: Profile) -> None:
    """Refuse a recording that begins with a level that cannot be the profile's."""
    stage, first = FeatureStage(profile, recording.stream, recording.name), 0
    doubts: list[str] = []
    for block in recording.blocks(round(recording.stream.rate) + 1):
        doubts += [frame.moment.doubt for frame in stage.process(block, first)]
        first += len(block.samples)
        wrong = [it for it in doubts if it in (TOO_STRONG, TOO_WEAK)]
        if doubts.count("") > len(wrong) or first > _LEVEL_SECONDS * recording.stream.rate:
            break
    if doubts and len(wrong) > doubts.count(""):
        raise UserError(f"In {recording.name}, {wrong[0]}.")
