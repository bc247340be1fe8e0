"""What a decoding method is, and how `--method NAME` finds one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from emg_processing.windows import Windowing
from emg_runtime.plugins import load_plugin
from emg_runtime.samples import Stream

if TYPE_CHECKING:
    from emg_driver.recording import Recording
    from emg_processing.profile import Profile

DEFAULT_METHOD = "covariance"
HIGHPASS = 20.0
_METHODS = {
    "covariance": "emg_processing.methods.covariance:Covariance",
    "meattini": "emg_processing.methods.meattini:Meattini",
    "hudgins": "emg_processing.methods.hudgins:Hudgins",
    "kim": "emg_processing.methods.kim:Kim",
    "noh": "emg_processing.methods.noh:Noh",
    "mbes": "emg_processing.methods.mbes:Mbes",
    "bursts": "emg_processing.methods.bursts:Bursts",
    "ison": "emg_processing.methods.ison:Ison",
}

Arrays = dict[str, np.ndarray]


@dataclass(frozen=True)
class Examples:
    """Labelled training windows, in time order."""

    statistics: np.ndarray  # Of Method.statistics.
    labels: np.ndarray  # Indices of classes.
    repetitions: np.ndarray  # Which hold of its class each window lies in, from 0.
    seconds: np.ndarray  # From the start of that hold to the end of the window.


class Verdicts(NamedTuple):
    scores: np.ndarray  # (windows, classes); the largest names the class and is its confidence.
    rejected: np.ndarray


class Method:
    """Windows → statistics → features → verdicts. What it learns is a dict of arrays.

    Each window's result must not depend on the others in its batch, down to the last bit.
    """

    # How long a verdict must last before it is accepted. 0: at once.
    smoothing_seconds = 0.0
    # True for a paper's method: its drives are plain NMF and its pseudo-inverse.
    published = False
    # True: by default the drives set a hand's closure itself, and not the rate of it.
    position_law = False
    # True if it tells rest from activity by itself, and so needs no class for rest.
    detects_activity = False
    # True if it can do without a failed channel. It then implements `levels` and `silence`.
    drops_channels = False
    # False: it is not fitted again without that channel, which is held at its likely level.
    refits = True
    # The number of axes of the model's arrays. A wrong one could broadcast to any size.
    axes: ClassVar[dict[str, int]] = {}

    def __init__(self, stream: Stream) -> None:
        self.stream = stream

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        """`mains` is what the user stated; `likely_mains` is what the spectrum suggests."""
        raise NotImplementedError

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """Summarise (windows, channels, samples). A profile keeps some, to refit later."""
        raise NotImplementedError

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        """The classifier's input, as float32 (windows, features)."""
        raise NotImplementedError

    def fit(self, examples: Examples) -> Arrays:
        raise NotImplementedError

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        raise NotImplementedError

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        """The RMS, or an estimate of it, as (windows, channels)."""
        raise NotImplementedError

    def silence(self, statistics: np.ndarray, channels: tuple[int, ...]) -> np.ndarray:
        """The statistics that these windows would have had with zeros on some channels."""
        silenced = statistics.copy()
        silenced[..., list(channels)] = 0
        return silenced

    def refit(self, examples: Examples, model: Arrays) -> Arrays:
        """Like `fit`, but the result must classify the features that `model` gives."""
        return self.fit(examples)

    def untrained(self) -> "Profile | None":
        """For a method that needs no calibration: its profile for this stream."""
        return None

    def gesture_stage(self, profile: "Profile") -> Any:
        """For a method that judges more than one window: its stand-in for GestureStage."""
        return None

    def train(self, recordings: Sequence["Recording"], blank: "Profile") -> "Profile | None":
        """For a method that does not learn from windows alone: `blank`, with its model."""
        return None

    def pipeline(self, profile: "Profile", stream: Stream, source: str) -> Any:
        """For a method that does not decide on windows alone: its stand-in for Pipeline."""
        return None

    def try_out(self, profile: "Profile") -> None:
        """Raise if the arrays do not fit together: on loading, not while a robot moves."""
        shape = (1, self.stream.channels, profile.windowing.window)
        statistics = self.statistics(np.random.default_rng(0).random(shape))
        scores = self.classify(self.features(statistics, profile.model), profile.model).scores
        if scores.shape != (1, len(profile.classes)) or not np.isfinite(scores).all():
            raise ValueError("The arrays do not fit the header.")

    def samples_in(self, seconds: float) -> int:
        """Whole samples, never more than `seconds`, but at least one."""
        return max(1, int(seconds * self.stream.rate + 1e-6))

    def usable_notches(self, notches: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(hertz for hertz in notches if hertz < 0.49 * self.stream.rate)


def find_method(name: str) -> type[Method]:
    return load_plugin("method", DEFAULT_METHOD if name == "default" else name, _METHODS)


def row_by_row(rows: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """rows @ matrix, rounded the same however many rows there are."""
    return (rows[:, None, :] @ matrix)[:, 0]
