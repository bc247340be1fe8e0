"""A lab's recordings of other people, as a bank of donors."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from emg_processing.learning.examples import Repetition, examples_of, read_repetitions
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED


@dataclass(frozen=True, eq=False)
class Bank:
    """It can serve any number of wearers."""

    untrained: Profile  # The method, stream, windows and classes that the donors share.
    donors: dict[str, list[Repetition]]  # By the recording's name.
    left_out: dict[str, str]  # The reason, by the recording's name.


def read_bank(
    recordings: Sequence[Recording],
    untrained: Profile,
    needed: Sequence[str] = (),
    progress: Callable[[int], None] = lambda samples: None,
) -> Bank:
    """One recording is one donor, and must have the classes `needed`, or else the usual ones."""
    taught = [
        list(dict.fromkeys(cue.name for _, cue in each.cues if cue.name and not cue.purpose))
        for each in recordings
    ]
    counts = Counter(name for names in taught for name in names)
    found = ", ".join(counts) or "no labels"
    if unknown := [name for name in needed if name not in counts]:
        raise UserError(f"No donor has the class {unknown[0]!r}. They have: {found}.")
    needed = needed or [name for name in counts if 2 * counts[name] > sum(map(bool, taught))]
    able = [names for names in taught if names and set(needed) <= set(names)]
    shared = tuple(name for name in counts if all(name in names for names in able))
    if not able or len(shared) < 2:
        raise UserError(
            f"The donors do not share two classes. They have: {found}. Give labelled recordings "
            "of the same gestures, or choose some with --classes."
        )
    untrained, donors, left_out = replace(untrained, classes=shared), {}, {}
    for recording, names in zip(recordings, taught, strict=True):
        try:
            donors[recording.name] = _holds(recording, names, untrained, progress)
        except UserError as error:
            left_out[recording.name] = str(error)
    if not donors:
        name, reason = next(iter(left_out.items()))
        raise UserError(f"No donor can be used. {name}: {reason}")
    simulated = any(it.origin == SIMULATED and it.name in donors for it in recordings)
    return Bank(replace(untrained, about={"simulated": simulated}), donors, left_out)


def _holds(
    recording: Recording, names: list[str], untrained: Profile, progress: Callable[[int], None]
) -> list[Repetition]:
    if missing := [name for name in untrained.classes if name not in names]:
        raise UserError(f"It has no class {missing[0]!r}.")
    try:
        untrained.gain_for(recording.stream, recording.name)
    except UserError as error:
        raise UserError(
            f"It has {recording.stream}, but the wearer has {untrained.stream}. Donors must be "
            "recorded with the same kind of device."
        ) from error
    holds = list(
        read_repetitions(latest_repetitions(recording), untrained, progress, check_quality=False)
    )
    examples_of(holds, untrained.classes)  # Raises if a class has too few windows.
    return holds
