"""Cuts a stream of blocks into filtered windows. How the blocks are cut changes nothing."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emg_processing.dsp.filters import StreamFilter
from emg_runtime.samples import RAW, Block, Stream

FILLING = "the window is filling"
NOT_FINITE = "the signal is not finite"
LATE = "the samples arrive late"
FLAT = "the signal is flat"
_LARGEST = 1e12  # Anything larger is garbage, and its powers could overflow.
_FLAT_SECONDS = 0.1
_BATCH_VALUES, _MOST_WINDOWS = 300_000, 256
_LONG_AGO = 2**40  # Samples.

Runs = list[tuple[int, int, bool]]  # Of finite_runs. A caller that has them may pass them on.


@dataclass(frozen=True)
class Windowing:
    """Lengths are in samples and frequencies in Hz. A high-pass of 0 is none."""

    window: int
    hop: int
    rms_window: int
    highpass: float = 0.0
    notches: tuple[float, ...] = ()


class Moment(NamedTuple):
    """A point at which a result is due: every `hop` samples, counted from sample 0."""

    sample: int
    gap: bool  # The signal broke since the previous moment.
    doubt: str  # Why there is no window here. Empty if there is one.
    dropped: tuple[int, ...] = ()  # Failed channels, from 0, that the result does without.


class Windower:
    def __init__(self, stream: Stream, windowing: Windowing, gain: float = 1.0) -> None:
        self._windowing, self._gain = windowing, gain
        self._filter = StreamFilter(stream.rate, windowing.highpass, windowing.notches)
        # An envelope sensor may well rest at a constant zero.
        self._flat_after = max(2, round(_FLAT_SECONDS * stream.rate)) if stream.kind == RAW else 0
        self._tail = np.empty((stream.channels, 0))
        self._no_windows = np.empty((0, stream.channels, windowing.window))
        self._previous, self._noted = b"", -1
        self._changed_at = -_LONG_AGO
        self._expected: int | None = None
        self._cause, self._gap = FILLING, True

    def process(
        self, block: Block, first: int, runs: Runs | None = None
    ) -> tuple[list[Moment], np.ndarray]:
        """Return the moments in this block, and a (channels, samples) window for each with no
        doubt. No window spans a gap, a late block or a non-finite sample."""
        samples = block.samples
        if block.gap or first != self._expected:
            self._break(FILLING)
        self._expected = first + len(samples)
        moments: list[Moment] = []
        windows: list[np.ndarray] = []
        for start, stop, finite in runs or finite_runs(samples):
            if block.late or not finite:
                self._break(LATE if block.late else NOT_FINITE)
                samples_due = due(first + start, stop - start, self._windowing.hop)
                moments += [self._moment(sample, self._cause) for sample in samples_due]
            else:
                windows += self._add(samples[start:stop], first + start, moments)
        return moments, np.array(windows) if windows else self._no_windows

    def _add(self, samples: np.ndarray, first: int, moments: list[Moment]) -> list[np.ndarray]:
        length, hop = self._windowing.window, self._windowing.hop
        fresh = samples.T.astype(float, order="C") * self._gain
        offset = first - self._tail.shape[1]
        signal = np.concatenate((self._tail, self._filter.process(fresh)), axis=1)
        self._tail = signal[:, -length:]
        starts, flat_after = [], self._flat_after or math.inf
        for sample in due(first, len(samples), hop):
            start = sample + 1 - offset - length
            if start < 0:
                doubt = self._cause
            elif sample - self._changed_at >= flat_after and self._is_flat(samples, first, sample):
                doubt = FLAT
            else:
                doubt = ""
                starts.append(start)
            moments.append(Moment(sample, self._gap, doubt))
            self._gap = False
        if self._flat_after and self._noted != first + len(samples) - 1:
            self._note_changes(samples, first, first + len(samples) - 1)
        return [signal[:, start : start + length] for start in starts]

    def _is_flat(self, samples: np.ndarray, first: int, sample: int) -> bool:
        self._note_changes(samples, first, sample)
        return sample - self._changed_at >= self._flat_after

    def _note_changes(self, samples: np.ndarray, first: int, sample: int) -> None:
        """Find the latest sample, up to this one, that differs from the one before it."""
        row, oldest = sample - first, max(self._noted + 1 - first, 0)
        newest = samples[row].tobytes()
        while row > oldest and samples[row - 1].tobytes() == newest:
            row -= 1
        if row > oldest or newest != self._previous:
            self._changed_at = first + row
        self._previous, self._noted = newest, sample

    def _moment(self, sample: int, doubt: str) -> Moment:
        gap, self._gap = self._gap, False
        return Moment(sample, gap, doubt)

    def _break(self, cause: str) -> None:
        self._filter.clear()
        self._tail = self._tail[:, :0]
        self._previous, self._noted, self._changed_at = b"", -1, -_LONG_AGO
        self._cause, self._gap = cause, True


def due(first: int, count: int, hop: int) -> range:
    """Of `count` samples from `first`, the last of each hop. Hops are counted from sample 0."""
    return range(first + (-first - 1) % hop, first + count, hop)


def finite_runs(samples: np.ndarray) -> Runs:
    """Start and stop of each stretch of usable or unusable samples, and which it is."""
    if not len(samples):
        return []
    if float(np.vdot(samples, samples)) < _LARGEST**2 / 2:
        return [(0, len(samples), True)]
    good = (np.abs(samples) < _LARGEST).all(axis=1)
    edges = [0, *(np.flatnonzero(good[1:] != good[:-1]) + 1).tolist(), len(good)]
    return [(start, stop, bool(good[start])) for start, stop in pairwise(edges)]


def batch_size(stream: Stream, windowing: Windowing) -> int:
    """Samples in a block of offline work: enough to hide Python's overhead, and no more."""
    windows = _BATCH_VALUES // (stream.channels * windowing.window)
    return windowing.hop * min(max(windows, 1), _MOST_WINDOWS)
