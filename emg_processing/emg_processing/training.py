"""From labelled recordings to a profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from emg_driver.recording import Recording
from emg_processing import held_out
from emg_processing.filters import MAINS, likely_mains
from emg_processing.holds import IGNORE, examples_of, read_holds, thin, with_drives
from emg_processing.methods import DEFAULT_METHOD, find_method
from emg_processing.profile import Profile
from emg_processing.quality import usual_faults
from emg_processing.takes import latest_takes
from emg_runtime.errors import UserError
from emg_runtime.samples import RAW, SIMULATED, Cue

_SLOWEST_RAW = 100.0


def train(
    recordings: Sequence[Recording],
    method: str = DEFAULT_METHOD,
    classes: Sequence[str] | None = None,
    mains: float | None = None,
    drives: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
) -> Profile:
    """Learn `classes` (default: all). `drives` names the closing and the opening class."""
    recordings = [latest_takes(recording) for recording in recordings]
    profile = fit(recordings, method, classes, mains, drives, progress)
    if profile.examples:
        confusion = held_out.confusion_of_examples(profile, profile.examples)
    else:
        confusion = held_out.confusion_of_recordings(
            profile, recordings, lambda some: fit(some, method, classes, mains)
        )
    return held_out.judged(profile, confusion)


def fit(
    recordings: Sequence[Recording],
    method: str,
    classes: Sequence[str] | None = None,
    mains: float | None = None,
    drives: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
) -> Profile:
    """`train` without its held-out test."""
    blank = blank_profile(recordings, method, mains)
    decoder = blank.decoder
    if decoder.published:  # No paper's protocol has movements to ignore.
        recordings = [_without_ignored(recording) for recording in recordings]
    if getattr(decoder, "needs_labels", True):
        names = _class_names(recordings, classes, drives)
    else:
        names = tuple(classes or dict.fromkeys(name for it in recordings for name in it.classes))
    for recording in recordings:
        blank.gain_for(recording.stream, recording.name)
    about = {
        "simulated": any(recording.origin == SIMULATED for recording in recordings),
        "trained_on": [recording.fingerprint for recording in recordings],
    }
    blank = replace(blank, classes=names, about=about, excused=usual_faults(recordings))
    if own := decoder.train(recordings, blank):
        if not (drives and method == "kim"):
            return own
        holds = [hold for recording in recordings for hold in read_holds(recording, blank)]
        return with_drives(own, holds, drives)
    holds = [hold for recording in recordings for hold in read_holds(recording, blank, progress)]
    examples = examples_of(holds, names)
    about |= {"windows": np.bincount(examples.labels).tolist()}
    profile = replace(blank, model=decoder.fit(examples), examples=thin(examples), about=about)
    return with_drives(profile, holds, drives)


def blank_profile(
    recordings: Sequence[Recording], method: str, mains: float | None = None
) -> Profile:
    """A method's filters and windows for this signal, with nothing learned yet."""
    stream = recordings[0].stream
    if mains is not None and mains not in MAINS:
        raise UserError(f"--mains is {mains:g}, but must be 50 or 60.")
    if stream.kind == RAW and stream.rate < _SLOWEST_RAW:
        raise UserError(
            f"{stream.rate:g} Hz is too slow for raw EMG. Correct --rate, or pass --kind envelope."
        )
    method = DEFAULT_METHOD if method == "default" else method
    likely = likely_mains(recordings[0].samples, stream.rate)
    return Profile(method, (), stream, find_method(method)(stream).windowing(mains, likely), {})


def _without_ignored(recording: Recording) -> Recording:
    cues = [(row, Cue() if cue.purpose == IGNORE else cue) for row, cue in recording.cues]
    return replace(recording, cues=cues)


def _class_names(
    recordings: Sequence[Recording], wanted: Sequence[str] | None, drives: Sequence[str] | None
) -> tuple[str, ...]:
    for recording in recordings:
        if not recording.classes:
            raise UserError(
                f"{recording.name} has no labels to learn from. Record it with cues, or add a "
                "`label` column to the CSV."
            )
    cues = [cue for recording in recordings for _, cue in recording.cues if cue.name]
    found = list(dict.fromkeys(cue.name for cue in cues))
    learned = {cue.name for cue in cues if cue.purpose in ("", IGNORE)}
    taught = [name for name in found if name in learned]
    if unknown := [name for name in [*(wanted or ()), *(drives or ())] if name not in found]:
        raise UserError(
            f"No recording has the class {unknown[0]!r}. They have: {', '.join(found)}."
        )
    if drives and len(set(drives)) != 2:
        raise UserError("--drives takes a closing and an opening class, such as fist,open.")
    names = tuple(dict.fromkeys(wanted or taught or found))
    if len(names) < 2:
        raise UserError(f"Training needs two classes or more, but there is only {names[0]!r}.")
    return names
