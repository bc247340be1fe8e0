"""A label may cover a whole trial, of which a brief gesture fills a part: finds that part."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from emg_processing.learning.onsets import Span, follow_signal, frame_powers
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue

_FRAME_SECONDS, _SMOOTHED_FRAMES = 0.02, 7
_LEAST_RISE = 1.8  # Times the level of rest. A weaker peak cannot be told from it.
_ACTIVE = 0.45  # The share of the way from rest to the peak, above which a gesture is being made.
_LEAST_QUIET = 0.2  # The share of a trial that is nearer to rest than to its peak.
_SHORT_SECONDS, _CLEAR_RISE, _AT_REST = 2.4, 4.0, 1.5  # The last two are times the level of rest.
# A hold with a slip is no brief gesture: most trials of its recording, or of its class, must be.
_OF_RECORDING, _OF_CLASS = 0.4, 0.75
_LINGER_SECONDS = 0.1  # A window that ends this long after the release is still mostly gesture.
_LEAST_SECONDS = 0.4


class Trial(NamedTuple):
    """Positions are rows of the recording."""

    span: Span
    onset: int
    peak: int
    release: int
    brief: bool  # It rises from rest, and falls back well before its label ends.


def trials_of(recording: Recording) -> list[Trial]:
    """Each labelled gesture, with where it is strongest."""
    frame = max(1, round(_FRAME_SECONDS * recording.stream.rate))
    levels = {}
    for span in recording.holds():
        if span[1] - span[0] >= 2 * _SMOOTHED_FRAMES * frame and not span[2].purpose:
            power = frame_powers(recording, span[0], span[1], frame).mean(axis=1)
            smooth = uniform_filter1d(np.nan_to_num(power, posinf=0.0), _SMOOTHED_FRAMES)
            levels[span] = np.sqrt(smooth.clip(0))
    rests = [np.median(level) for span, level in levels.items() if is_rest(span[2].name)]
    floor = float(np.median(rests or [it.min() for it in levels.values()] or [0.0]))
    return [
        _trial(span, level, floor, frame)
        for span, level in levels.items()
        if not is_rest(span[2].name)
    ]


def brief_trials(recording: Recording) -> list[Trial]:
    """The trials that are to be learned from their active part alone."""
    trials = trials_of(recording)
    if sum(it.brief for it in trials) >= _OF_RECORDING * len(trials):
        return trials
    by_class: dict[str, list[bool]] = {}
    for trial in trials:
        by_class.setdefault(trial.span[2].name, []).append(trial.brief)
    names = {name for name, own in by_class.items() if len(own) > 2 and np.mean(own) >= _OF_CLASS}
    return [it for it in trials if it.span[2].name in names]


def follow_gestures(recording: Recording) -> tuple[Recording, set[int]]:
    """`follow_signal`, with each brief gesture's label cut to it. Also gives their onsets."""
    trials, rate = brief_trials(recording), recording.stream.rate
    if not trials:
        return follow_signal(recording), set()
    cues = dict(recording.cues) | {start: cue for start, _, cue in recording.holds()}
    cues |= {it.span[0]: Cue() for it in trials}
    cues = dict(follow_signal(replace(recording, cues=sorted(cues.items()))).cues)
    for (_, end, cue), onset, _, release, _ in trials:
        least = onset + round(_LEAST_SECONDS * rate)
        stop = min(max(release + round(_LINGER_SECONDS * rate), least), end)
        covered = sorted(row for row in cues if onset <= row <= stop)
        after = [cues.pop(row) for row in covered]
        cues |= {onset: cue, stop: after[-1] if after else Cue()}
    return replace(recording, cues=sorted(cues.items())), {it.onset for it in trials}


def _trial(span: Span, level: np.ndarray, floor: float, frame: int) -> Trial:
    peak = int(level.argmax())
    top = level[peak]
    weak = np.flatnonzero(level < min(floor + _ACTIVE * (top - floor), top))
    onset = int(weak[weak < peak].max(initial=-1)) + 1
    release = int(weak[weak > peak].min(initial=len(level)))
    quiet = level < np.sqrt(top * max(floor, top / 20))
    brief = (
        top > _LEAST_RISE * floor
        and quiet[:peak].any()
        and quiet[-_SMOOTHED_FRAMES:].any()
        and quiet[peak:].sum() >= _LEAST_QUIET / 2 * len(level)
        and quiet.mean() >= _LEAST_QUIET
    )
    # A long hold often sags after its first effort, so there the arm must be back at rest.
    tail = np.median(level[-len(level) // 4 :])
    back = top > _CLEAR_RISE * floor and tail < _AT_REST * floor
    brief = brief and (back or len(level) * _FRAME_SECONDS < _SHORT_SECONDS)
    onset, peak, release = (span[0] + frame * it for it in (onset, peak, release))
    return Trial(span, onset, peak, release, bool(brief))
