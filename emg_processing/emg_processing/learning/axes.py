"""How well a profile's axes follow a recording's targets, or the directions of its gestures."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emg_processing.decoding.contract import Progress, method_of
from emg_processing.decoding.pipeline import check_level, decide
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import direction_of
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import Cue


@dataclass(frozen=True)
class AxisScore:
    """In the axis's own unit. None where the recording cannot tell."""

    r2: float | None
    rmse: float
    at_rest: float | None  # The mean distance from the rest value, under a label of rest.


@dataclass(frozen=True)
class AxesEvaluation:
    axes: dict[str, AxisScore]
    r2: float | None  # The mean over axes.
    at_rest: float | None
    wanted: np.ndarray  # (decisions, axes).
    decoded: np.ndarray
    seconds: float  # From one decision to the next.

    def table(self) -> list[list[str]]:
        """A header, a row for each axis, and their mean."""
        rows = [(name, it.r2, it.rmse, it.at_rest) for name, it in self.axes.items()]
        return [["Axis", "R²", "RMS error", "At rest"]] + [
            [name, *("–" if it is None else f"{it:.3f}" for it in values)]
            for name, *values in [*rows, ("mean", self.r2, None, self.at_rest)]
        ]


def targets_at(recording: Recording, samples: np.ndarray) -> np.ndarray:
    """The newest targets at these rows of the signal; NaN after their end."""
    assert recording.targets
    values, rate = recording.targets.values, recording.targets.rate or recording.stream.rate
    rows = (samples * (rate / recording.stream.rate) + 1e-6).astype(int)
    found = np.full((len(rows), values.shape[1]), np.nan)
    found[rows < len(values)] = values[rows[rows < len(values)]]
    return found


def labels_at(recording: Recording, samples: np.ndarray) -> list[Cue]:
    rows, cues = [row for row, _ in recording.cues], [Cue(), *(it for _, it in recording.cues)]
    return [cues[bisect_right(rows, sample)] for sample in samples.tolist()]


def scored_axes(recordings: Sequence[Recording], profile: Profile) -> list[str]:
    """The profile's axes for which every recording says what was wanted."""
    names = [axis.name for axis in method_of(profile).axes(profile)]
    for recording in recordings:
        moved = [axis for it in [*profile.classes, *recording.classes] for axis in direction_of(it)]
        known = recording.targets.names if recording.targets else moved * bool(recording.classes)
        names = [it for it in names if it in known]
    return names


def evaluate_axes(
    recordings: Sequence[Recording],
    profile: Profile,
    skip: float = 0.0,
    progress: Progress = lambda samples: None,
) -> AxesEvaluation:
    """Score every causal decision against the target at its newest sample.

    Parameters
    ----------
    recordings : sequence of Recording
        With targets, or with labels. A gesture's target is its direction, times its cued effort
        as a share of the largest.
    profile : Profile
    skip : float
        Seconds to leave out at the start of each label.
    progress : callable, optional
        Called with the number of samples that were just decoded.

    Returns
    -------
    AxesEvaluation

    Raises
    ------
    UserError
        If a recording does not fit the profile, or has a target for none of its axes.
    """
    names, rows = scored_axes(recordings, profile), []
    for recording in map(latest_repetitions, recordings if names else []):
        check_level(recording, profile)
        made = [it for it in decide(recording, profile) if it.verdict.axes]
        samples = np.array([it.moment.sample for it in made], int)
        cues = labels_at(recording, samples)
        earlier = labels_at(recording, np.maximum(samples - int(skip * recording.stream.rate), 0))
        targets = _wanted(recording, samples, cues, names)
        for decision, cue, before, target in zip(made, cues, earlier, targets, strict=True):
            if cue == before and np.isfinite(target).all():
                rows.append((target, [decision.axes[it] for it in names], is_rest(cue.name)))
        progress(len(recording))
    if not rows:
        raise UserError(
            "No decision has a target or a label for an axis of the profile. Use `myoros decode` "
            "for such signals."
        )
    wanted, decoded, resting = map(np.array, zip(*rows, strict=True))
    rests = {axis.name: axis.rest for axis in method_of(profile).axes(profile)}
    scores = {}
    for name, truth, output in zip(names, wanted.T, decoded.T, strict=True):
        error = float(np.square(truth - output).mean())
        scores[name] = AxisScore(
            1 - error / float(truth.var()) if np.ptp(truth) else None,
            error**0.5,
            float(np.abs(output[resting] - rests[name]).mean()) if resting.any() else None,
        )
    r2, at_rest = (_mean([getattr(it, key) for it in scores.values()]) for key in ("r2", "at_rest"))
    seconds = profile.windowing.hop / profile.stream.rate
    return AxesEvaluation(scores, r2, at_rest, wanted, decoded, seconds)


def _wanted(
    recording: Recording, samples: np.ndarray, cues: list[Cue], names: list[str]
) -> np.ndarray:
    if targets := recording.targets:
        return targets_at(recording, samples)[:, [targets.names.index(it) for it in names]]
    strongest = max(cue.effort for _, cue in recording.cues)
    wanted = np.full((len(cues), len(names)), np.nan)
    for row, cue in zip(wanted, cues, strict=True):
        if cue.name and not cue.purpose:
            share, way = cue.effort / strongest if cue.effort else 1.0, direction_of(cue.name)
            row[:] = [share * way.get(it, 0.0) for it in names]
    return wanted


def _mean(values: list[float | None]) -> float | None:
    known = [it for it in values if it is not None]
    return sum(known) / len(known) if known else None
