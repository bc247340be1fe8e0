"""People react late, and sometimes early: finds where the signal, not the cue, changes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from emg_runtime.recording import Recording
from emg_runtime.samples import RAW, Cue

_FRAME_SECONDS = 0.01
_LEVEL_SECONDS = 0.15  # Long enough to tell one pattern of power from another.
_EARLIEST, _LATEST = 0.6, 1.5  # Seconds before and after the cue.
_CONTEXT_SECONDS = 3.0
_DISTINCT = 1.0  # The change of log power, on the third of the channels that change most.
_ENVELOPE_FLOOR = 1e-2

Span = tuple[int, int, Cue]


def follow_signal(recording: Recording) -> Recording:
    """The recording with each cue moved to the wearer's response, where one can be seen.

    A trial that opens with the end of another gesture loses its label there.
    """
    cues: dict[int, Cue] = {}
    spans, gaps = spans_of(recording), {0, *recording.gaps}
    for before, span in zip([None, *spans], spans, strict=False):
        start, _, cue = span
        if before and start not in gaps:
            labelled = cue.name or before[2].name
            onset = find_change(recording, before, span) if labelled else None
            cues[start if onset is None else onset] = cue
        else:
            cues[start] = Cue()
            cues[_settled(recording, span) if cue.name else start] = cue
    return replace(recording, cues=sorted(cues.items()))


def find_change(recording: Recording, before: Span, after: Span) -> int | None:
    """The row where one span's pattern gives way to the next one's. None if they look alike."""
    rate, cued = recording.stream.rate, after[0]
    context = round(_CONTEXT_SECONDS * rate)
    start, stop = max(before[0], cued - context), min(after[1], cued + context)
    # Each pattern is taken from where the wearer is most likely to have been making it.
    earliest = cued - min(round(_EARLIEST * rate), (cued - before[0]) // 4)
    latest = cued + min(round(_LATEST * rate), 2 * (after[1] - cued) // 3)
    old = max(start, (before[0] + cued) // 2), cued
    new = min(latest, (cued + stop) // 2), stop
    return _change(recording, old, new, (earliest, latest))


def _settled(recording: Recording, span: Span) -> int:
    """The same for a span with nothing before it, whose first moments must stand in for that."""
    (start, stop, _), rate = span, recording.stream.rate
    stop = min(stop, start + round(_CONTEXT_SECONDS * rate))
    latest = start + min(round(_LATEST * rate), (stop - start) // 2)
    head = start, min(start + round(_LEVEL_SECONDS * rate), latest)
    found = _change(recording, head, (latest, stop), (start, latest), 2 * _DISTINCT)
    return start if found is None else found


def _change(
    recording: Recording,
    old: tuple[int, int],
    new: tuple[int, int],
    search: tuple[int, int],
    distinct: float = _DISTINCT,
) -> int | None:
    """The most likely step from the channels' variances in rows `old` to those in rows `new`."""
    frame = max(1, round(_FRAME_SECONDS * recording.stream.rate))
    powers = [frame_powers(recording, *rows, frame) for rows in (old, new, search)]
    if not all(len(power) and np.isfinite(power).all() for power in powers):
        return None
    frames = max(1, round(_LEVEL_SECONDS * recording.stream.rate / frame))
    levels = np.array([_typical(power, frames) for power in powers[:2]])
    floor = levels.max() * (1e-6 if recording.stream.kind == RAW else _ENVELOPE_FLOOR) + 1e-300
    first, second = levels + floor
    ratios = np.log(second / first)
    if np.sort(np.abs(ratios))[-max(1, len(ratios) // 3) :].mean() < distinct:
        return None
    evidence = (powers[2] + floor) @ (1 / first - 1 / second) - ratios.sum()
    # Bounded, so that one twitch cannot outweigh the quiet that follows it.
    bound = np.abs(ratios).sum() / 2
    total = np.concatenate([[0], np.cumsum(evidence.clip(-bound, bound))])
    return search[0] + frame * min(int(total.argmin()), len(evidence) - 1)


def frame_powers(recording: Recording, start: int, stop: int, frame: int) -> np.ndarray:
    samples = recording.samples[start : start + (stop - start) // frame * frame].astype(float)
    with np.errstate(invalid="ignore"):
        if recording.stream.kind == RAW:  # A difference drops offsets, drift and much of the hum.
            lag = max(1, round(recording.stream.rate / 1000))
            samples[lag:] -= samples[:-lag].copy()
            samples[:lag] = samples[lag : 2 * lag] if len(samples) >= 2 * lag else 0
        return np.square(samples).reshape(-1, frame, samples.shape[1]).mean(axis=1)


def _typical(power: np.ndarray, frames: int) -> np.ndarray:
    frames = min(frames, len(power))
    whole = power[: len(power) // frames * frames]
    return np.median(whole.reshape(-1, frames, power.shape[1]).mean(axis=1), axis=0)


def spans_of(recording: Recording) -> list[Span]:
    """Every stretch between two cues or gaps, with or without a label."""
    spans: list[Span] = []
    gaps, reached = set(recording.gaps), 0

    def add_unlabelled(stop: int) -> None:
        edges = [reached, *(gap for gap in recording.gaps if reached < gap < stop), stop]
        spans.extend((a, b, Cue()) for a, b in pairwise(edges) if a < b)

    for start, stop, cue in recording.holds():
        add_unlabelled(start)
        if spans and spans[-1][2] == cue and start not in gaps:  # The same cue, said again.
            start = spans.pop()[0]
        spans.append((start, stop, cue))
        reached = stop
    add_unlabelled(len(recording))
    return spans
