"""From labelled recordings to a profile."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from emg_processing.decoding.contract import method_of
from emg_processing.decoding.drives import usual_drive_classes
from emg_processing.decoding.levels import range_of
from emg_processing.dsp.features import rms
from emg_processing.dsp.filters import MAINS, likely_mains
from emg_processing.dsp.windows import Windower
from emg_processing.learning import everyday, held_out
from emg_processing.learning.examples import (
    IGNORE,
    in_profile_order,
)
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.profile import Profile
from emg_processing.profile.registry import DEFAULT, full_spec, make_method
from emg_processing.quality.monitor import usual_faults
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest
from emg_runtime.samples import RAW, SIMULATED, Cue

_WIDEST_LEVELS = 300.0  # A file of rest and one of a fist differ by less.
_SLOWEST_RAW = 100.0


def train(
    recordings: Sequence[Recording],
    method: str = DEFAULT,
    classes: Sequence[str] | None = None,
    mains: float | None = None,
    drives: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
    ignore: Sequence[Recording] = (),
    wake: str = "",
) -> Profile:
    """Make a profile from labelled recordings, and test it on held-out repetitions.

    Parameters
    ----------
    recordings : sequence of Recording
        Of one wearer. Their channels are matched to those of the first.
    method : str
        A method's name, or a SPEC with options, such as `hudgins:window=0.2`.
    classes : sequence of str, optional
        The classes to learn. By default, all.
    mains : {50, 60}, optional
        The one frequency to notch, in Hz.
    drives : (str, str), optional
        The closing and the opening class, if they are not `fist` and `open`.
    progress : callable, optional
        Called with the number of samples that were just read.
    ignore : sequence of Recording, optional
        Everyday activity, none of which is a command. It needs no labels.
    wake : str, optional
        A labelled gesture that switches the robot between asleep and engaged. It is no class.

    Returns
    -------
    Profile
        Its `doubt` says why, if it failed the test.

    Raises
    ------
    UserError
        If the recordings do not fit together, or a class has too few usable windows.

    Examples
    --------
    >>> from myoros import SimulatedWearer
    >>> train([SimulatedWearer().perform("quick")], classes=["neutral", "fist"]).classes
    ('neutral', 'fist')
    """
    recordings = [latest_repetitions(recording) for recording in recordings]
    if ignore or wake:
        everyday.check_learns_everyday_life(untrained_profile(recordings, method, mains))
    if wake:
        classes = _besides_wake(recordings, classes, drives, wake)
    profile = fit(recordings, method, classes, mains, drives, progress)
    if profile.examples:
        confusion = held_out.confusion_of_examples(profile, profile.examples)
    else:
        confusion = held_out.confusion_of_recordings(
            profile, recordings, lambda some: fit(some, method, classes, mains)
        )
    if wake:
        profile = everyday.waking(profile, recordings, wake)
    if ignore:
        profile, spared = everyday.ignoring(profile, ignore, progress)
        about = {"ignored": [it.fingerprint for it in ignore], "too_like": spared}
        profile = replace(profile, about=profile.about | about)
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
    untrained = untrained_profile(recordings, method, mains)
    own = method_of(untrained)
    if own.published or own.detects_activity:  # Their protocols have no movements to ignore.
        recordings = [_without_ignored(recording) for recording in recordings]
    if own.needs_labels:
        names = _class_names(recordings, classes, drives)
    else:
        names = tuple(classes or dict.fromkeys(name for it in recordings for name in it.classes))
    about = {
        "simulated": any(recording.origin == SIMULATED for recording in recordings),
        "trained_on": [recording.fingerprint for recording in recordings],
    }
    about |= {"wearer": recordings[0].wearer} if recordings[0].wearer else {}
    recordings = [in_profile_order(recording, untrained) for recording in recordings]
    level_range = _level_range(recordings, untrained)
    untrained = replace(
        untrained, classes=names, about=about, known_faults=usual_faults(recordings)
    )
    return replace(own.train(recordings, untrained, drives, progress), level_range=level_range)


def untrained_profile(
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
    likely = likely_mains(recordings[0].samples, stream.rate)
    windowing = make_method(method, stream).windowing(mains, likely)
    return Profile(full_spec(method), (), stream, windowing, {}, selection=recordings[0].selection)


def _level_range(recordings: Sequence[Recording], profile: Profile) -> tuple[float, ...]:
    """From two windows a second. Recordings whose levels lie too far apart are refused."""
    sparse = replace(profile.windowing, hop=max(1, round(profile.stream.rate / 2)))
    ranges = {}
    for recording in recordings:
        gain, first, levels = profile.gain_for(recording.stream, recording.name), 0, []
        windower = Windower(profile.stream, sparse, gain)
        for block in recording.blocks(16 * sparse.hop):
            levels.append(rms(windower.process(block, first)[1], sparse.rms_window))
            first += len(block.samples)
        if levels and (own := range_of(np.concatenate(levels))) and own[1] > 0:
            ranges[recording.name] = own
    if not ranges:
        return ()
    weak, strong = (
        min(ranges, key=lambda it: ranges[it][1]),
        max(ranges, key=lambda it: ranges[it][1]),
    )
    if ranges[strong][1] > _WIDEST_LEVELS * ranges[weak][1]:
        raise UserError(
            f"{strong} is over {_WIDEST_LEVELS:g} times as strong as {weak}, so their units "
            "differ. Convert one of them with its own --unit first."
        )
    return min(low for low, _ in ranges.values()), ranges[strong][1]


def _without_ignored(recording: Recording) -> Recording:
    cues = [(row, Cue() if cue.purpose == IGNORE else cue) for row, cue in recording.cues]
    return replace(recording, cues=cues)


def _besides_wake(
    recordings: Sequence[Recording],
    wanted: Sequence[str] | None,
    drives: Sequence[str] | None,
    wake: str,
) -> list[str]:
    names = _class_names(recordings, wanted and [*wanted, wake], drives)
    _class_names(recordings, [wake, *names], drives)  # It refuses a gesture that is not there.
    if is_rest(wake) or wake in (drives or usual_drive_classes(names)):
        job = "is rest" if is_rest(wake) else "closes or opens the hand"
        raise UserError(
            f"{wake!r} {job}, so it cannot be the wake gesture too. Choose another, such as a "
            "snap of the fingers."
        )
    return [name for name in names if name != wake]


def _class_names(
    recordings: Sequence[Recording], wanted: Sequence[str] | None, drives: Sequence[str] | None
) -> tuple[str, ...]:
    for recording in recordings:
        if not recording.classes:
            raise UserError(
                f"{recording.name} has no labels to learn from. Record it with cues, add a "
                "`label` column, pass --labels, or name a folder of files named for their classes."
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
