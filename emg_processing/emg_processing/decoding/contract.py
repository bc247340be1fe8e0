"""The decoder contract: what a method is, and what a decision holds.

What only some methods can do is a small protocol beside the code that asks for it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any, ClassVar, NamedTuple

import numpy as np

from emg_processing.decoding.drives import usual_drive_classes
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.profile import Arrays, Profile
from emg_processing.profile.registry import make_method
from emg_runtime.recording import Recording
from emg_runtime.samples import Stream
from emg_runtime.settings import make_settings

POSITION, RATE = "position", "rate"
NOTHING = np.empty(0, np.float32)
Progress = Callable[[int], None]  # Takes the number of samples that were just dealt with.


class Axis(NamedTuple):
    """A continuous output. A robot goes to a position, and moves at a rate."""

    name: str
    unit: str
    low: float
    high: float
    rest: float
    kind: str


DRIVE_AXES = tuple(Axis(name, "", 0.0, 1.0, 0.0, RATE) for name in ("flexor", "extensor"))


class Verdict(NamedTuple):
    """What a decoder makes of one moment."""

    name: str = ""  # The best class.
    confidence: float = 0.0
    rejected: bool = True
    accepted: str = ""  # The gesture that a robot may act on. Empty if there is none.
    scores: np.ndarray = NOTHING
    axes: Mapping[str, float] = MappingProxyType({})  # The method's own.
    idle: bool = False  # A decoder with no class for rest sees no activity.
    pending: bool = False  # It decides on whole bursts, and none ends here.
    doubt: str = ""  # Why the decoder itself cannot decide yet.
    awake: bool = True  # Only `as_heard` makes it false: a decoder does not know the robot's state.


class Decoder:
    """Features → verdicts, for one profile and one signal. It may remember earlier moments."""

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        """One verdict for each moment. The features of a moment with doubt are empty."""
        raise NotImplementedError

    def is_ready(self, dropped: tuple[int, ...]) -> bool:
        """False while `process` would have to wait for a model without these channels."""
        return True


@dataclass(frozen=True)
class NoOptions:
    """A method's options are a dataclass of `emg_runtime.settings.setting` fields."""


class BaseMethod:
    """Says how a signal becomes features, trains on recordings, and makes a decoder.

    What it learns is a dict of arrays. Each window's features must not depend on the others in
    its batch, down to the last bit. Most methods subclass `emg_processing.methods.Method`.
    """

    Options: ClassVar[type] = NoOptions
    # True for a paper's method: its drives are plain NMF, and it learns no movements to ignore.
    published = False
    # True: by default the drives set a hand's closure itself, and not the rate of it.
    position_law = False
    # True if it tells rest from activity by itself, and so needs no class for rest.
    detects_activity = False
    # False if it can train on a recording with no cues.
    needs_labels = True
    # True if it also learns from windows that begin in the rest before a gesture.
    learns_onsets = False
    # True if its decoder goes on without the channels that a moment has dropped. They are zero.
    spares_channels = False
    # The number of dimensions of the model's arrays. A wrong one could broadcast to any size.
    ndims: ClassVar[dict[str, int]] = {}

    def __init__(self, stream: Stream) -> None:
        self.stream, self.spec = stream, ""
        self.options: Any = self.Options()

    def configure(self, spec: str) -> None:
        """Take the name and the options of a SPEC, such as `hudgins:window=0.2`."""
        name, _, options = spec.partition(":")
        pairs = [item.partition("=") for item in options.split(",") if item.strip()]
        self.spec = spec
        self.options = make_settings(self.Options, name, {key.strip(): it for key, _, it in pairs})

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        """`mains` is what the user stated; `likely_mains` is what the spectrum suggests."""
        raise NotImplementedError

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """Summarise (windows, channels, samples). A profile may keep some, to refit later."""
        raise NotImplementedError

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        """The decoder's input, as float32 (windows, features)."""
        raise NotImplementedError

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        """`untrained`, with its model. `drives` names the closing and the opening class."""
        raise NotImplementedError

    def make_decoder(self, profile: Profile) -> Decoder:
        raise NotImplementedError

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        """Those that its verdicts have."""
        return ()

    def try_out(self, profile: Profile) -> None:
        """Raise if the arrays do not fit together: on loading, not while a robot moves."""
        raise NotImplementedError

    def opened(self, profile: Profile) -> Profile:
        """A profile that was just read: checked, and with what an older version lacks."""
        if any(it.ndim != self.ndims.get(key, it.ndim) for key, it in profile.model.items()):
            raise ValueError("An array has the wrong number of dimensions.")
        self.try_out(profile)
        if profile.drives and not profile.drive_classes:
            return replace(profile, drive_classes=usual_drive_classes(profile.classes))
        return profile

    def samples_in(self, seconds: float) -> int:
        """Whole samples, never more than `seconds`, but at least one."""
        return max(1, int(seconds * self.stream.rate + 1e-6))

    def usable_notches(self, notches: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(hertz for hertz in notches if hertz < 0.49 * self.stream.rate)


def method_of(profile: Profile) -> BaseMethod:
    return make_method(profile.method, profile.stream)


def make_decoder(profile: Profile) -> Decoder:
    return method_of(profile).make_decoder(profile)


def axes_of(profile: Profile) -> dict[str, Axis]:
    """Every axis of a profile's decisions, by name."""
    axes = (*(DRIVE_AXES if profile.drives else ()), *method_of(profile).axes(profile))
    return {axis.name: axis for axis in axes}
