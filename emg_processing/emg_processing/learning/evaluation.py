"""How well a profile does on labelled recordings: per window, in transitions, and at rejecting."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from emg_processing.decoding.bursts import JudgesBursts
from emg_processing.decoding.contract import Verdict, method_of
from emg_processing.decoding.pipeline import Decision, check_level, decide
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.learning.transitions import TransitionCounter, Transitions
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED

KEPT_SHARE = 0.9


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
    # The share of untaught windows under the confidence that keeps 90 % of the taught ones.
    untaught_rejected_at_90: float | None = None
    transitions: Transitions | None = None
    decides_on: str = "windows"  # What `windows` counts: some methods judge whole bursts.


def evaluate(
    recordings: Sequence[Recording],
    profile: Profile,
    skip: float = 0.0,
    progress: Callable[[int], None] = lambda samples: None,
    observe: Callable[[Recording, list[Decision]], None] = lambda recording, decisions: None,
) -> Evaluation:
    """Score a profile on labelled recordings.

    Parameters
    ----------
    recordings : sequence of Recording
    profile : Profile
    skip : float
        Seconds to leave out at the start of each label. The transitions still count them.
    progress : callable, optional
        Called with the number of samples that were just decoded.
    observe : callable, optional
        Called with each recording and its decisions, if they are made window by window.

    Returns
    -------
    Evaluation

    Raises
    ------
    UserError
        If a recording does not fit the profile, or has none of its classes.

    Examples
    --------
    >>> from myoros import SimulatedWearer, train
    >>> first, second = (SimulatedWearer().perform("quick", take) for take in (1, 2))
    >>> evaluate([second], train([first])).simulated
    True
    """
    counter, method = TransitionCounter(profile), method_of(profile)
    judged: list[tuple[str, Verdict]] = []
    for recording in map(latest_repetitions, recordings):
        check_level(recording, profile)
        if isinstance(method, JudgesBursts):
            judged += method.judged(recording, profile)
        else:
            decisions = list(decide(recording, profile))
            observe(recording, decisions)
            judged += _labelled(recording, decisions, profile, skip)
            samples = [it.moment.sample for it in decisions]
            counter.add(recording, samples, [it.verdict.accepted for it in decisions])
        progress(len(recording))
    classes = list(profile.classes)
    seen = Counter(label for label, _ in judged)
    rejected = Counter(label for label, verdict in judged if verdict.rejected)
    windows = sum(seen[name] for name in classes)
    if not windows:
        found = ", ".join(dict.fromkeys(name for each in recordings for name in each.classes))
        raise UserError(
            f"No window is labelled with a class of the profile ({', '.join(classes)}). "
            f"The labels are: {found or 'none'}. Use `myoros decode` for unlabelled signals."
        )
    pairs = Counter((label, verdict.name) for label, verdict in judged)
    per_class = {name: pairs[name, name] / seen[name] for name in classes if seen[name]}
    trained_on = profile.about.get("trained_on", [])
    return Evaluation(
        classes=classes,
        windows=windows,
        accuracy=sum(pairs[name, name] for name in classes) / windows,
        balanced_accuracy=sum(per_class.values()) / len(per_class),
        per_class=per_class,
        confusion=[[pairs[cued, decoded] for decoded in classes] for cued in classes],
        rejected=sum(rejected[name] for name in classes) / windows,
        untaught_rejected={it: rejected[it] / seen[it] for it in seen if it not in classes},
        simulated=any(recording.origin == SIMULATED for recording in recordings),
        seen_in_training=any(recording.fingerprint in trained_on for recording in recordings),
        untaught_rejected_at_90=_rejected_at_threshold(judged, classes),
        transitions=counter.result(),
        decides_on="bursts" if isinstance(method, JudgesBursts) else "windows",
    )


def _labelled(
    recording: Recording, decisions: list[Decision], profile: Profile, skip: float
) -> Iterator[tuple[str, Verdict]]:
    holds = [hold for hold in recording.holds() if not hold[2].purpose]
    starts = [start for start, _, _ in holds]
    lead = profile.windowing.window - 1 + skip * recording.stream.rate
    for moment, verdict, *_ in decisions:
        index = bisect_right(starts, moment.sample - lead) - 1
        if index >= 0 and moment.sample < holds[index][1] and not moment.doubt:
            yield holds[index][2].name, verdict


def _rejected_at_threshold(judged: list[tuple[str, Verdict]], classes: list[str]) -> float | None:
    confidences = np.array([verdict.confidence for _, verdict in judged])
    taught = np.array([label in classes for label, _ in judged])
    if taught.all():
        return None
    return float(np.mean(confidences[~taught] < np.quantile(confidences[taught], 1 - KEPT_SHARE)))
