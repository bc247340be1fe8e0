"""Per-window accuracy of a profile on labelled recordings."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from emg_driver.recording import Recording
from emg_processing.pipeline import decide
from emg_processing.profile import Profile
from emg_processing.stages import Verdict
from emg_processing.training import fingerprint
from emg_runtime.errors import UserError
from emg_runtime.samples import SIMULATED


@dataclass(frozen=True)
class Evaluation:
    """Shares are from 0 to 1, and count windows that lie wholly inside one label."""

    classes: list[str]
    windows: int
    accuracy: float  # Of the best class, before rejection and smoothing.
    balanced_accuracy: float
    per_class: dict[str, float]
    confusion: list[list[int]]  # Rows are the cued class, columns the decoded one.
    rejected: float
    untaught_rejected: dict[str, float]  # For labels that the profile does not have.
    simulated: bool
    seen_in_training: bool


def evaluate(
    recordings: Sequence[Recording],
    profile: Profile,
    skip: float = 0.0,
    progress: Callable[[int], None] = lambda samples: None,
) -> Evaluation:
    """`skip` leaves out that many seconds at the start of each label."""
    classes = list(profile.classes)
    confusion = np.zeros((len(classes), len(classes)), int)
    seen: Counter[str] = Counter()
    rejected: Counter[str] = Counter()
    for recording in recordings:
        for label, verdict in _labelled(recording, profile, skip):
            seen[label] += 1
            rejected[label] += verdict.rejected
            if label in classes:
                confusion[classes.index(label), classes.index(verdict.name)] += 1
        progress(len(recording))
    windows = int(confusion.sum())
    if not windows:
        found = ", ".join(dict.fromkeys(name for each in recordings for name in each.classes))
        raise UserError(
            f"No window is labelled with a class of the profile ({', '.join(classes)}). "
            f"The labels are: {found or 'none'}. Use `myoros decode` for unlabelled signals."
        )
    per_class = {it: int(confusion[i, i]) / seen[it] for i, it in enumerate(classes) if seen[it]}
    trained_on = profile.about.get("trained_on", [])
    return Evaluation(
        classes=classes,
        windows=windows,
        accuracy=int(np.trace(confusion)) / windows,
        balanced_accuracy=sum(per_class.values()) / len(per_class),
        per_class=per_class,
        confusion=confusion.tolist(),
        rejected=sum(rejected[name] for name in classes) / windows,
        untaught_rejected={it: rejected[it] / seen[it] for it in seen if it not in classes},
        simulated=any(recording.origin == SIMULATED for recording in recordings),
        seen_in_training=any(fingerprint(recording) in trained_on for recording in recordings),
    )


def _labelled(recording: Recording, profile: Profile, skip: float) -> Iterator[tuple[str, Verdict]]:
    holds = [hold for hold in recording.holds() if not hold[2].purpose]
    starts = [start for start, _, _ in holds]
    lead = profile.windowing.window - 1 + skip * recording.stream.rate
    for moment, verdict, _ in decide(recording, profile):
        index = bisect_right(starts, moment.sample - lead) - 1
        if index >= 0 and moment.sample < holds[index][1] and not moment.doubt:
            yield holds[index][2].name, verdict
