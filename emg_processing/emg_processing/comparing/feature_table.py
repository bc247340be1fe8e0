"""The features of each window of a recording, as a method's model gets them."""

from collections.abc import Callable, Sequence
from typing import Protocol, runtime_checkable

import numpy as np

from emg_processing.comparing.windows import inside, walk
from emg_processing.decoding.contract import method_of
from emg_processing.learning import training
from emg_runtime.channels import has_real_names
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording


@runtime_checkable
class NamesFeatures(Protocol):
    """A method whose features have names, and depend on nothing that it learns."""

    def feature_labels(self, channels: Sequence[str]) -> list[str]: ...


def feature_table(
    recording: Recording, spec: str, progress: Callable[[int], None] = lambda samples: None
) -> dict[str, np.ndarray]:
    """Columns by name. `label` is empty, and `repetition` 0, for a window that spans two cues."""
    profile = training.untrained_profile([recording], spec)
    method, stream = method_of(profile), recording.stream
    if not isinstance(method, NamesFeatures):
        profile = training.fit([recording], spec)
    samples, batches = [0], []
    for moments, windows in walk(recording, profile):
        progress(moments[-1].sample - samples[-1])
        samples += [moment.sample for moment in moments]
        batches.append(method.features(method.statistics(windows), profile.model))
    if not batches:
        raise UserError(f"{recording.name} is flat, not finite, or shorter than one window.")
    values, ends, holds = np.concatenate(batches), np.array(samples[1:]), recording.holds()
    names = [f"feature{number + 1}" for number in range(values.shape[1])]
    if isinstance(method, NamesFeatures):
        unique = has_real_names(stream) and len(set(stream.names)) == stream.channels
        numbers = [str(number + 1) for number in range(stream.channels)]
        names = method.feature_labels(stream.names if unique else numbers)
    labels = [cue.name for _, _, cue in holds]
    counts = [it[2].repetition or labels[: at + 1].count(labels[at]) for at, it in enumerate(holds)]
    index = inside(ends, [it[:2] for it in holds], profile.windowing.window)
    table = {"sample": ends, "time": ends / stream.rate}
    table |= {"label": np.array([*labels, ""])[index], "repetition": np.array([*counts, 0])[index]}
    if recording.targets:
        titles = [f"target_{name}" for name in recording.targets.names]
        table |= dict(zip(titles, recording.targets_at(ends).T, strict=True))
    return table | dict(zip(names, values.T, strict=True))
