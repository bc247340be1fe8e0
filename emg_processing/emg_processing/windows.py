"""Cuts a stream of blocks into filtered windows. How the blocks are cut changes nothing."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from emg_processing.filters import StreamFilter
from emg_runtime.samples import RAW, Block, Stream

FILLING = "the window is filling"
NOT_FINITE = "the signal is not finite"
LATE = "the samples arrive late"
FLAT = "the signal is flat"
_LARGEST = 1e12  # Anything larger is garbage, and its powers could overflow.
_FLAT_SECONDS = 0.1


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


class Windower:
    def __init__(self, stream: Stream, windowing: Windowing, gain: float = 1.0) -> None:
        self._windowing, self._gain = windowing, gain
        self._filter = StreamFilter(stream.rate, windowing.highpass, windowing.notches)
        # An envelope sensor may well rest at a constant zero.
        self._flat_after = max(2, round(_FLAT_SECONDS * stream.rate)) if stream.kind == RAW else 0
        self._tail = np.empty((stream.channels, 0))
        self._previous = np.empty(0)
        self._changed_at = 0
        self._expected: int | None = None
        self._cause, self._gap = FILLING, True

    def process(self, block: Block, first: int) -> tuple[list[Moment], np.ndarray]:
        """Return the moments in this block, and a (channels, samples) window for each with no
        doubt. No window spans a gap, a late block or a non-finite sample."""
        samples = block.samples
        if block.gap or first != self._expected:
            self._break(FILLING)
        self._expected = first + len(samples)
        moments: list[Moment] = []
        windows: list[np.ndarray] = []
        for start, stop, doubt in _runs(samples, block.late):
            if doubt:
                self._break(doubt)
                moments += [
                    self._moment(at, doubt) for at in self._due(first + start, stop - start)
                ]
            else:
                self._add(samples[start:stop], first + start, moments, windows)
        if not windows:
            return moments, np.empty((0, len(self._tail), self._windowing.window))
        return moments, np.array(windows)

    def _add(
        self, samples: np.ndarray, first: int, moments: list[Moment], windows: list[np.ndarray]
    ) -> None:
        length = self._windowing.window
        fresh = not self._tail.shape[1]
        filtered = self._filter.process(np.multiply(samples.T, self._gain, dtype=float, order="C"))
        signal = np.concatenate([self._tail, filtered], axis=1)
        offset = first - self._tail.shape[1]
        self._tail = signal[:, -length:]
        changed_at = self._last_changes(samples, first, fresh)
        for sample in self._due(first, len(samples)):
            stop = sample + 1 - offset
            if stop < length:
                moments.append(self._moment(sample, self._cause))
            elif self._flat_after and sample - changed_at[sample - first] >= self._flat_after:
                moments.append(self._moment(sample, FLAT))
            else:
                moments.append(self._moment(sample, ""))
                windows.append(signal[:, stop - length : stop])

    def _last_changes(self, samples: np.ndarray, first: int, fresh: bool) -> np.ndarray:
        """For each sample, the index of the latest one that differed from the one before it."""
        changed = np.empty(len(samples), bool)
        changed[0] = fresh or (samples[0] != self._previous).any()
        (samples[1:] != samples[:-1]).any(axis=1, out=changed[1:])
        indices = np.arange(first, first + len(samples))
        if not changed.all():
            indices = np.maximum.accumulate(np.where(changed, indices, -1))
            indices[indices < 0] = self._changed_at
        self._previous, self._changed_at = samples[-1].copy(), indices[-1]
        return indices

    def _due(self, first: int, count: int) -> range:
        hop = self._windowing.hop
        return range(first + (-first - 1) % hop, first + count, hop)

    def _moment(self, sample: int, doubt: str) -> Moment:
        gap, self._gap = self._gap, False
        return Moment(sample, gap, doubt)

    def _break(self, cause: str) -> None:
        self._filter.clear()
        self._tail = self._tail[:, :0]
        self._cause, self._gap = cause, True


def _runs(samples: np.ndarray, late: bool) -> list[tuple[int, int, str]]:
    """Start, stop and doubt of each stretch of usable or unusable samples."""
    if not len(samples):
        return []
    if late or np.abs(samples).max() < _LARGEST:
        return [(0, len(samples), LATE if late else "")]
    good = (np.abs(samples) < _LARGEST).all(axis=1)
    edges = [0, *(np.flatnonzero(good[1:] != good[:-1]) + 1).tolist(), len(good)]
    return [(start, stop, "" if good[start] else NOT_FINITE) for start, stop in pairwise(edges)]


def rms(windows: np.ndarray, length: int) -> np.ndarray:
    """RMS of the newest `length` samples, as float32 (windows, channels)."""
    recent = windows[..., -length:]
    return np.sqrt(np.square(recent).sum(axis=-1) / length).astype(np.float32)
