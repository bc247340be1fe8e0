"""The windows that the regression learns from: recorded ones, and mixtures of them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.contract import Progress, method_of
from emg_processing.dsp.windows import Windower, batch_size
from emg_processing.learning.axes import labels_at, targets_at
from emg_processing.learning.onsets import follow_signal
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import OPPOSITES, direction_of
from emg_runtime.recording import Recording, is_rest

STRIDE_SECONDS = 0.05
_FEWEST_WINDOWS = 20
_MIXTURES = 3000
_EFFORTS = (0.15, 1.7)  # Of a recorded window's.
_POWERS = (0.3, 1.5)  # Of a motion in a pair, for its power alone.


class Windows(NamedTuple):
    statistics: np.ndarray
    starts: np.ndarray  # True where the signal broke before a window.
    targets: np.ndarray  # (windows, axes). NaN where nothing is to be learned.
    labels: np.ndarray  # Indices of the profile's classes; -1 for none.


def axis_names(recordings: Sequence[Recording], classes: Sequence[str]) -> tuple[str, ...]:
    names = {it.targets.names if it.targets else () for it in recordings}
    if len(names) > 1:
        raise UserError("The recordings have different targets. Train on those that agree.")
    if own := names.pop():
        return own
    moved = [axis for it in classes if not is_rest(it) for axis in direction_of(it)]
    if not (moved and any(map(is_rest, classes))):
        raise UserError(
            "Proportional control learns from continuous targets, or from labelled gestures and a "
            "class named neutral. Record with cues, or add `target` and `target_names`."
        )
    return tuple(dict.fromkeys([*(it for it in OPPOSITES if it in moved), *moved]))


def read_windows(
    recordings: Sequence[Recording], profile: Profile, names: Sequence[str], progress: Progress
) -> Windows:
    strongest = max((cue.effort for it in recordings for _, cue in it.cues), default=0.0)
    parts = [_read(it, profile, names, strongest, progress) for it in recordings]
    found = [part for part in parts if part]
    usable = sum(np.isfinite(it.targets).all(axis=1).sum() for it in found)
    if usable < _FEWEST_WINDOWS:
        raise UserError(
            f"Only {usable} windows have a sound signal and a target, and {_FEWEST_WINDOWS} are "
            "needed. Check the electrodes and the labels, or record for longer."
        )
    return Windows(*map(np.concatenate, zip(*found, strict=True)))


def _read(
    recording: Recording,
    profile: Profile,
    names: Sequence[str],
    strongest: float,
    progress: Progress,
) -> Windows | None:
    method = method_of(profile)
    windowing = replace(profile.windowing, hop=method.samples_in(STRIDE_SECONDS))
    gain = profile.gain_for(recording.stream, recording.name)
    windower, first = Windower(profile.stream, windowing, gain), 0
    statistics, ends = [], []
    for block in recording.blocks(batch_size(profile.stream, windowing)):
        moments, windows = windower.process(block, first)
        first += len(block.samples)
        progress(len(block.samples))
        if len(windows):
            statistics.append(method.statistics(windows))
            ends += [it.sample for it in moments if not it.doubt]
    if not ends:
        return None
    samples = np.array(ends)
    starts = np.diff(samples, prepend=-2 * windowing.hop) > windowing.hop
    if recording.targets:
        targets, cues = targets_at(recording, samples), labels_at(recording, samples)
    else:
        # A window takes the label of its middle, so that the output falls as soon as it rose.
        cues = labels_at(follow_signal(recording), samples - windowing.window // 2)
        targets = np.zeros((len(samples), len(names)))
        for row, cue in zip(targets, cues, strict=True):
            way = direction_of(cue.name)
            row[:] = [way.get(it, 0.0) for it in names]
            row *= cue.effort / strongest if cue.effort else 1.0
    index = {name: number for number, name in enumerate(profile.classes)}
    labels = np.array([-1 if it.purpose else index.get(it.name, -1) for it in cues])
    if recording.cues:
        targets[labels < 0] = np.nan
    return Windows(np.concatenate(statistics), starts, targets, labels)


def at_other_efforts(
    statistics: np.ndarray, outputs: np.ndarray, axes: int, quiet: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Labels say which way, not how fast: a window made k times as strong gets k times the axes."""
    random = np.random.default_rng(0)
    rows = random.choice(np.flatnonzero(outputs[:, :axes].any(axis=1)), _MIXTURES)
    efforts = np.exp(_log_uniform(random, _EFFORTS, (_MIXTURES,)))
    powers = np.square(efforts).reshape(-1, *[1] * quiet.ndim)
    scaled = outputs[rows]
    scaled[:, :axes] *= efforts[:, None]
    return powers * statistics[rows] + np.maximum(1 - powers, 0) * quiet, scaled


def combined(
    statistics: np.ndarray, outputs: np.ndarray, axes: int, count: int
) -> tuple[np.ndarray, np.ndarray]:
    """Sums of `count` motions on different axes. Independent muscles add their powers."""
    random = np.random.default_rng(count)
    moving = outputs[:, :axes] != 0
    rows = random.choice(np.flatnonzero(moving.any(axis=1)), (4 * _MIXTURES, count))
    rows = rows[moving[rows].sum(axis=1).max(axis=1) == 1][: _MIXTURES // (count - 1)]
    powers = np.exp(_log_uniform(random, _POWERS, rows.shape))
    sums = outputs[rows].sum(axis=1)
    sums[:, axes:] /= count
    return np.einsum("rc,rc...->r...", powers, statistics[rows]), sums


def _log_uniform(
    random: np.random.Generator, bounds: tuple[float, float], shape: tuple[int, ...]
) -> np.ndarray:
    return random.uniform(np.log(bounds[0]), np.log(bounds[1]), shape)
