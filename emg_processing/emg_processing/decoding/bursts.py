"""What a decoder gives that judges whole bursts."""

from collections.abc import Iterator
from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from emg_processing.decoding.contract import Verdict
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_runtime.recording import Recording


class Burst(NamedTuple):
    first: int  # The source's sample at which it began.
    last: int
    envelope: np.ndarray  # (samples, channels), above the resting level.
    ended: bool  # False: it has gone on for too long.


@runtime_checkable
class DetectsBursts(Protocol):
    """Such a decoder. Its features are the envelope."""

    rate: float  # Of the envelope.

    @property
    def threshold(self) -> float:
        """Above the resting level. 0 while that is being measured."""

    @property
    def armed(self) -> bool:
        """The envelope has been under the threshold, so a burst could be seen."""

    def detect(self, moment: Moment, values: np.ndarray) -> Burst | None: ...

    def between(self) -> Verdict:
        """The verdict of a moment at which no burst ends."""

    def verdict(self, burst: Burst) -> tuple[Verdict, str]:
        """The verdict, and why the burst was rejected, if it was."""

    def curves(self, burst: Burst) -> list[tuple[np.ndarray, float]]:
        """To show beside it: fitted curves, each with its R²."""


@runtime_checkable
class JudgesBursts(Protocol):
    """Such a method. It is scored on each cue's burst, not on windows."""

    def judged(self, recording: Recording, profile: Profile) -> Iterator[tuple[str, Verdict]]: ...
