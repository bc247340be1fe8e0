"""Trains one method on one fold, and scores it on the rows that every method is scored on."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from emg_processing.comparing.folds import Fold, cut
from emg_processing.comparing.windows import Windows, inside, shared_key, walk
from emg_processing.decoding.classifier import classifier_of
from emg_processing.decoding.contract import make_decoder, method_of
from emg_processing.decoding.pipeline import Pipeline
from emg_processing.dsp.windows import Windowing
from emg_processing.learning import training
from emg_processing.learning.examples import IGNORE, Repetition, examples_of
from emg_processing.learning.onsets import follow_signal
from emg_processing.learning.transitions import TransitionCounter
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Block, Cue

Spans = Sequence[tuple[int, int]]
_STRIDE_SECONDS, _MOST_WINDOWS = 0.05, 15_000  # As in training.
_TIMED_DECISIONS = 7  # In each fold.


@dataclass
class Prepared:
    """A recording, with all that its folds share."""

    recording: Recording
    untrained: list[Profile]  # One for each method.
    windows: dict[Windowing, Windows] = field(default_factory=dict)
    taught: list[tuple[int, int, Cue]] = field(default_factory=list)  # From onset to release.

    def find_onsets(self) -> list[tuple[int, int, Cue]]:
        return [it for it in follow_signal(self.recording).holds() if it[2].purpose in ("", IGNORE)]

    def scored_rows(self, spans: Spans, skip: float) -> tuple[np.ndarray, np.ndarray]:
        """The samples at which every method has a decision, and their labels.

        They lie one longest hop apart. A row has a label only if every window lies inside it.
        """
        grid = max(it.hop for it in self.windows)
        length = max(it.window + it.hop * bool(grid % it.hop) for it in self.windows)
        rows = np.arange(grid - 1, len(self.recording), grid)
        rows = rows[inside(rows, spans, length) >= 0]
        for windowing, windows in self.windows.items():
            rows = rows[np.isin(rows - (rows + 1) % windowing.hop, windows.ends)]
        holds = [it for it in self.recording.holds() if not it[2].purpose]
        index = inside(rows, [it[:2] for it in holds], length + skip * self.recording.stream.rate)
        return rows, np.array([*(it[2].name for it in holds), ""])[index]


class _Decided(NamedTuple):
    ends: np.ndarray
    best: np.ndarray
    rejected: np.ndarray
    accepted: list[str]
    axes: np.ndarray  # (decisions, the method's own axes).


def score(
    data: Sequence[Prepared],
    method: int,
    fold: Fold,
    classes: Sequence[str],
    chosen: bool,
    skip: float,
) -> dict[str, Any]:
    """One row of the comparison's table, without the names of its method and fold."""
    profile = _train(data, method, fold, classes, chosen)
    names = [axis.name for axis in method_of(profile).axes(profile)]
    counter, pieces, aims = TransitionCounter(profile), [], []
    for at, spans in fold.test.items():
        recording = data[at].recording
        moves = _has_onsets(recording)
        decided = _decide(data[at], profile, spans, moves)
        rows, labels = data[at].scored_rows(spans, skip)
        latest = np.searchsorted(decided.ends, rows, side="right") - 1
        known = np.isin(labels, classes)
        pieces.append((labels[known], decided.best[latest[known]], decided.rejected[latest[known]]))
        if names and recording.targets and set(names) <= set(recording.targets.names):
            columns = [recording.targets.names.index(name) for name in names]
            aims.append((recording.targets_at(rows)[:, columns], decided.axes[latest]))
        if moves and len(decided.ends):
            starts = np.array([start for start, _ in spans])
            removed = starts - np.cumsum([0, *(stop - start for start, stop in spans)])[:-1]
            ends = decided.ends - removed[np.searchsorted(starts, decided.ends, "right") - 1]
            counter.add(cut(recording, spans), ends.tolist(), decided.accepted)
    labels, best, rejected = map(np.concatenate, zip(*pieces, strict=True))
    row: dict[str, Any] = {"rows": len(labels)}
    if len(profile.classes) > 1 and len(labels):
        row |= _gesture_scores(labels, best) | {"rejected": float(rejected.mean())}
        if made := counter.result():
            row |= {"delay": made.delay, "wrong_per_minute": made.wrong_per_minute}
    if aims:
        row |= _axis_scores(*map(np.concatenate, zip(*aims, strict=True)))
    if "accuracy" not in row and "r2" not in row:
        raise UserError("It has nothing to be scored on: no labelled window, and no target.")
    return row | {"decision_seconds": _decision_seconds(data[next(iter(fold.test))], profile)}


def _train(
    data: Sequence[Prepared], method: int, fold: Fold, classes: Sequence[str], chosen: bool
) -> Profile:
    """Unless the classes are `chosen` by the user, a method may leave out some."""
    untrained = data[next(iter(fold.train))].untrained[method]
    if not (key := shared_key(untrained)):
        parts = [cut(data[at].recording, spans) for at, spans in fold.train.items()]
        present = [name for name in classes if any(name in it.classes for it in parts)]
        return training.fit(parts, untrained.method, present if chosen else None)
    windowing, rate = untrained.windowing, untrained.stream.rate
    total = sum(stop - start for spans in fold.train.values() for start, stop in spans)
    step = max(1, int(_STRIDE_SECONDS * rate / windowing.hop))
    step *= total // (step * windowing.hop * _MOST_WINDOWS) + 1
    repetitions = []
    for at, spans in fold.train.items():
        windows = data[at].windows[windowing]
        ends, holds = windows.ends, data[at].taught
        index = inside(ends, [it[:2] for it in holds], windowing.window)
        index[
            (inside(ends, spans, windowing.window) < 0) | ((ends + 1) % (step * windowing.hop) > 0)
        ] = -1
        for number in np.unique(index[index >= 0]):
            rows, (start, _, cue) = np.flatnonzero(index == number), holds[number]
            seconds, statistics = (ends[rows] + 1 - start) / rate, windows.statistics[key][rows]
            repetitions.append(Repetition(cue, seconds, np.empty(0), statistics))
    names = tuple(name for name in classes if any(it.cue.name == name for it in repetitions))
    if len(names) < 2:
        raise UserError("Fewer than two classes are left to learn from. Choose another --split.")
    model = classifier_of(untrained).fit(examples_of(repetitions, names))
    return replace(untrained, classes=names, model=model)


def _decide(prepared: Prepared, profile: Profile, spans: Spans, accepts: bool) -> _Decided:
    """With no electrode monitor: that would leave out other rows for each method."""
    length, hop = profile.windowing.window, profile.windowing.hop
    if not accepts and (key := shared_key(profile)):
        windows, classifier = prepared.windows[profile.windowing], classifier_of(profile)
        if (rows := inside(windows.ends, spans, length) >= 0).any():
            features = classifier.features(windows.statistics[key][rows], profile.model)
            scores, rejected = classifier.classify(features, profile.model)
            best = np.array(profile.classes)[scores.argmax(axis=1)]
            return _Decided(windows.ends[rows], best, rejected, [], np.empty(0))
    method, decoder, verdicts, ends = method_of(profile), make_decoder(profile), [], [-2 * hop]
    for moments, batch in walk(prepared.recording, profile):
        rows = inside(np.array([it.sample for it in moments]), spans, length) >= 0
        if rows.any():
            kept = []
            for moment in (it for it, tested in zip(moments, rows, strict=True) if tested):
                kept.append(moment._replace(gap=moment.sample - ends[-1] != hop))
                ends.append(moment.sample)
            features = method.features(method.statistics(batch[rows]), profile.model)
            verdicts += decoder.process(kept, list(features))
    axes = method.axes(profile)
    values = [[it.axes.get(axis.name, axis.rest) for axis in axes] for it in verdicts]
    rest = next(filter(is_rest, profile.classes), "")
    return _Decided(
        np.array(ends[1:], int),
        np.array([rest if it.idle else it.name for it in verdicts], str),
        np.array([it.rejected for it in verdicts], bool),
        [it.accepted for it in verdicts],
        np.array(values).reshape(len(verdicts), len(axes)),
    )


def _has_onsets(recording: Recording) -> bool:
    """Whether any gesture is made from rest with no break, so that it has a delay."""
    holds = recording.holds()
    rests = {stop for _, stop, cue in holds if is_rest(cue.name)} - set(recording.gaps)
    return any(start in rests and not is_rest(cue.name) for start, _, cue in holds)


def _gesture_scores(labels: np.ndarray, best: np.ndarray) -> dict[str, float]:
    right = labels == best
    masks = [(labels == name, best == name) for name in np.unique(labels)]
    f1 = [2 * right[cued].sum() / (cued.sum() + found.sum()) for cued, found in masks]
    return {
        "accuracy": float(right.mean()),
        "balanced_accuracy": float(np.mean([right[cued].mean() for cued, _ in masks])),
        "f1": float(np.mean(f1)),
    }


def _axis_scores(targets: np.ndarray, values: np.ndarray) -> dict[str, float]:
    """R², as the mean over the axes that move."""
    known = np.isfinite(targets).all(axis=1)
    if not known.any() or not (moves := np.ptp(targets[known], axis=0) > 0).any():
        return {}
    targets, values = targets[known][:, moves].astype(float), values[known][:, moves]
    return {"r2": float(np.mean(1 - np.square(targets - values).mean(0) / targets.var(0)))}


def _decision_seconds(prepared: Prepared, profile: Profile) -> float | None:
    """The median processor time of the whole live pipeline, from a block to its decision."""
    recording, hop = prepared.recording, profile.windowing.hop
    pipeline, times = Pipeline(profile, recording.stream), []
    start = (profile.windowing.window // hop + 1) * hop
    pipeline.process(Block(recording.samples[:start]), 0)
    for first in range(start, min(len(recording), start + _TIMED_DECISIONS * hop), hop):
        block, began = Block(recording.samples[first : first + hop]), time.thread_time()
        if any(not it.moment.doubt for it in pipeline.process(block, first)):
            times.append(time.thread_time() - began)
    return float(np.median(times)) if times else None
