"""A recording: samples, their labels, and where the signal breaks."""

import hashlib
from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from emg_runtime.errors import UserError, require
from emg_runtime.safety.engagement import Event
from emg_runtime.samples import RAW, REPLAYED, Block, Cue, Stream

RESTING = ("neutral", "rest", "relax", "no_motion")


def is_rest(name: str) -> bool:
    return name.casefold() in RESTING


@dataclass(frozen=True)
class Targets:
    """What the wearer did or aimed at, such as a glove's readings. They start with the samples."""

    names: tuple[str, ...]
    values: np.ndarray  # float32 (rows, names), in the targets' own units.
    rate: float


@dataclass
class Recording:
    """Positions are rows of `samples`, from 0, and every list is in their order."""

    name: str
    samples: np.ndarray  # float32 (samples, channels), as on emg/raw.
    stream: Stream
    gaps: list[int] = field(default_factory=list)  # First rows after a loss or a new trial.
    cues: list[tuple[int, Cue]] = field(default_factory=list)
    late: list[tuple[int, int]] = field(default_factory=list)  # Start and stop.
    origin: str = REPLAYED  # Simulated signals stay simulated.
    profiles: list[tuple[int, bytes]] = field(default_factory=list)  # As used in a bag's run.
    events: list[Event] = field(default_factory=list)  # Its Stop and Enable, by row.
    config: dict[str, Any] = field(default_factory=dict)  # The rig that recorded a bag.
    gravity: tuple[float, float, float] | None = None  # The mean acceleration on a bag's emg/imu.
    notes: list[str] = field(default_factory=list)  # What reading it took for granted.
    targets: Targets | None = None
    wearer: str = ""
    visit: str = ""
    condition: str = ""
    selection: str = ""  # The --channels with which it was read.

    @classmethod
    def from_array(
        cls,
        samples: Any,
        rate: float,
        labels: Any = None,
        *,
        trials: Any = None,
        targets: Mapping[str, Any] | None = None,
        names: Sequence[str] = (),
        unit: str = "",
        kind: str = RAW,
        wearer: str = "",
        name: str = "the array",
    ) -> "Recording":
        """Make a recording from an array.

        Parameters
        ----------
        samples : array_like of shape (samples, channels)
            A DataFrame's columns name the channels.
        rate : float
            Samples per second.
        labels : array_like of shape (samples,), or str, optional
            Each sample's class, or one for all. None, NaN, −1 and "" are no label.
        trials : array_like of shape (samples,), optional
            The signal breaks wherever this changes.
        targets : mapping of str to array_like of shape (samples,), optional
            Continuous values for a regressor to learn.
        names : sequence of str, optional
            Of the channels.
        unit : {"", "V", "mV", "uV", "counts"}
        kind : {"raw", "envelope"}
        wearer : str, optional
        name : str, optional
            What messages call it.

        Returns
        -------
        Recording

        Raises
        ------
        UserError
            If the arrays do not fit together.

        Examples
        --------
        >>> Recording.from_array(np.eye(400, 2), 200, ["rest"] * 200 + ["fist"] * 200)
        <Recording the array: 2.0 s of 2 raw channels at 200 Hz; rest, fist>
        """
        names = tuple(names) or tuple(
            it for it in getattr(samples, "columns", ()) if isinstance(it, str)
        )
        try:
            values = np.ascontiguousarray(samples, np.float32)
            aims = [
                np.asarray(it, np.float32)
                for _, it in dict(() if targets is None else targets).items()
            ]
        except (TypeError, ValueError) as error:
            raise UserError(f"Samples and targets must be numbers: {error}.") from error
        values = values[:, None] if values.ndim == 1 else values
        if values.ndim != 2 or len(values) < max(values.shape[1], 1):
            raise UserError(
                f"The samples have the shape {values.shape}, but must be (samples, channels). "
                "Transpose or reshape them."
            )
        labels = [labels] * len(values) if isinstance(labels, str) else labels
        for title, column in [
            ("labels", labels),
            ("trials", trials),
            *(("targets", it) for it in aims),
        ]:
            if column is not None and np.shape(column) != (len(values),):
                raise UserError(
                    f"The {title} have the shape {np.shape(column)}, but there are "
                    f"{len(values)} samples. Give one for each."
                )
        stream = Stream(float(rate), values.shape[1], unit, kind, names)
        recording = cls(name, values, stream, wearer=wearer)
        if labels is not None:
            texts = np.asarray(labels).astype(str)
            recording.cues = [(row, _cue(str(texts[row]))) for row in [0, *changes(texts)]]
        if trials is not None:
            recording.gaps = changes(np.asarray(trials))
        if targets is not None and aims:
            recording.targets = Targets(tuple(map(str, targets)), np.stack(aims, 1), stream.rate)
        return recording

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        seconds, classes = len(self) / self.stream.rate, ", ".join(self.classes) or "no labels"
        return f"<Recording {self.name}: {seconds:.1f} s of {self.stream}; {classes}>"

    def cue_at(self, row: int) -> Cue:
        """The cue that holds at a row."""
        index = bisect_right(self.cues, row, key=lambda it: it[0])
        return self.cues[index - 1][1] if index else Cue()

    def targets_at(self, rows: np.ndarray) -> np.ndarray:
        """The newest targets at these rows, as (rows, names). NaN once they have ended."""
        if not self.targets:
            return np.empty((len(rows), 0), np.float32)
        places = (rows * (self.targets.rate / self.stream.rate) + 1e-6).astype(int)
        values = np.full((len(rows), len(self.targets.names)), np.nan, np.float32)
        known = places < len(self.targets.values)
        values[known] = self.targets.values[places[known]]
        return values

    def to_dataframe(self) -> Any:
        """A pandas DataFrame of the channels and `label`, indexed by seconds."""
        pandas, labels = require("pandas", "to_dataframe"), np.full(len(self), "", object)
        for start, stop, cue in self.holds():
            labels[start:stop] = cue.name
        seconds = pandas.Index(np.arange(len(self)) / self.stream.rate, name="time")
        names = self.stream.names or [f"emg{it + 1}" for it in range(self.stream.channels)]
        return pandas.DataFrame(np.asarray(self.samples), seconds, names).assign(label=labels)

    def plot(self, axes: Any = None) -> Any:
        """Draw the channels one above another, with the gestures shaded. Return the axes."""
        axes = axes or require("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        rate, signal = self.stream.rate, self.samples - np.nanmedian(self.samples, axis=0)
        spacing, numbers = 2 * np.nanquantile(np.abs(signal), 0.999), range(self.stream.channels)
        axes.plot(np.arange(len(self)) / rate, signal / (spacing or 1) + numbers + 1, linewidth=0.4)
        for start, stop, cue in self.holds():
            if not is_rest(cue.name):
                colour = f"C{self.classes.index(cue.name)}"
                axes.axvspan(start / rate, stop / rate, color=colour, alpha=0.12, linewidth=0)
        axes.set(xlabel="Time (s)", ylabel="Channel")
        return axes

    @property
    def classes(self) -> list[str]:
        """Class names, in the order of their first cue."""
        return list(dict.fromkeys(cue.name for _, cue in self.cues if cue.name))

    @property
    def fingerprint(self) -> str:
        """Lets `evaluate` warn when it is given the training data."""
        return hashlib.sha256(self.samples[:10_000].tobytes()).hexdigest()[:12]

    def holds(self) -> list[tuple[int, int, Cue]]:
        """Start, stop and cue of each labelled stretch. A gap ends a stretch."""
        return [span for span in self._spans(self.gaps) if span[2].name]

    def blocks(self, size: int) -> Iterator[Block]:
        """Cut at multiples of `size`, and wherever a flag or the cue changes."""
        gaps, late_edges = set(self.gaps), [edge for span in self.late for edge in span]
        for start, stop, cue in self._spans([*self.gaps, *late_edges]):
            late = bisect_right(late_edges, start) % 2 == 1
            while start < stop:
                end = min(stop, (start // size + 1) * size)
                yield Block(self.samples[start:end], gap=start in gaps, late=late, cue=cue)
                start = end

    def _spans(self, cuts: list[int]) -> Iterator[tuple[int, int, Cue]]:
        cues, cue = dict(self.cues), Cue()
        edges = sorted(row for row in {0, *cuts, *cues} if row < len(self))
        for start, stop in zip(edges, [*edges[1:], len(self)], strict=False):
            cue = cues.get(start, cue)
            yield start, stop, cue


def changes(values: np.ndarray) -> list[int]:
    """The rows whose value differs from that of the row before."""
    return (np.flatnonzero(values[1:] != values[:-1]) + 1).tolist()


def _cue(label: str) -> Cue:
    name = label.removesuffix(".0") if label.removesuffix(".0").lstrip("-").isdigit() else label
    return Cue("" if name in ("None", "nan", "<NA>", "-1") else name)
