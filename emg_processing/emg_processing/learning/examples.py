"""Cuts labelled recordings into the windows that a decoder and the drives learn from."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_processing.decoding.contract import Progress, method_of
from emg_processing.decoding.drives import usual_drive_classes
from emg_processing.dsp.features import rms
from emg_processing.dsp.windows import Windower, batch_size
from emg_processing.learning.brief import follow_gestures
from emg_processing.learning.discriminant import PHASES
from emg_processing.learning.drives import fit_drives
from emg_processing.learning.onsets import follow_signal
from emg_processing.profile import Examples, Profile
from emg_processing.quality.monitor import QualityMonitor
from emg_runtime.errors import UserError
from emg_runtime.recording import RESTING, Recording, is_rest
from emg_runtime.samples import Cue

POSITION = "position: "  # A purpose that begins so asks for the arm position that follows.
CYCLE = "cycle"  # The purpose of a cue that is meant for the drives alone.
IGNORE = "ignore"  # That of a movement which means nothing. It is learned, but not judged.
_BRIEF_SECONDS = 1.7  # An active part that lasts longer is a hold.
_FEWEST_WINDOWS = 4
_KEPT_WINDOWS = 800
_MOST_WINDOWS = 15_000  # More teach nothing new, and only take memory.
_NOTICE_SECONDS = 0.15  # A fault is noticed this long after it has begun.
_STRIDE_SECONDS = 0.05  # Windows that overlap more than this teach nothing new.


@dataclass
class Repetition:
    """The windows of one repetition, from its onset to its release, less those with a fault.

    For a method that learns onsets, some begin in the rest that precedes it.
    """

    cue: Cue
    seconds: np.ndarray
    rms: np.ndarray
    statistics: np.ndarray
    brief: bool = False  # Its label covered a whole trial, and was cut to the gesture.

    @property
    def steady(self) -> np.ndarray:
        """Which windows lie wholly after the onset."""
        return self.seconds >= min(PHASES[0][0], self.seconds[-1])


def read_all(
    recordings: Sequence[Recording], profile: Profile, progress: Progress
) -> list[Repetition]:
    """Of long recordings, the windows lie further apart."""
    seconds = (
        sum(stop - start for it in recordings for start, stop, _ in it.holds())
        / profile.stream.rate
    )
    stride = max(_STRIDE_SECONDS, profile.windowing.hop / profile.stream.rate)
    spacing = math.ceil(seconds / stride / _MOST_WINDOWS) or 1
    return [
        it for each in recordings for it in read_repetitions(each, profile, progress, True, spacing)
    ]


def in_profile_order(recording: Recording, profile: Profile) -> Recording:
    """The recording with the profile's channels alone, in its order."""
    order, stream = profile.channels_in(recording.stream, recording.name), recording.stream
    if order == list(range(stream.channels)):
        return recording
    stream = replace(profile.stream, rate=stream.rate, unit=stream.unit, kind=stream.kind)
    return replace(recording, samples=recording.samples[:, order], stream=stream)


def read_repetitions(
    recording: Recording,
    profile: Profile,
    progress: Callable[[int], None] = lambda samples: None,
    check_quality: bool = True,
    spacing: int = 1,
) -> Iterator[Repetition]:
    windowing, rate = profile.windowing, profile.stream.rate
    stride = windowing.hop * max(1, int(_STRIDE_SECONDS * rate / windowing.hop)) * spacing
    gain = profile.gain_for(recording.stream, recording.name)
    recording, brief = in_profile_order(recording, profile), set[int]()
    if method_of(profile).published:
        recording = follow_signal(recording)
    else:
        recording, brief = follow_gestures(recording)
    windower = Windower(profile.stream, replace(windowing, hop=stride), gain)
    monitor = QualityMonitor(profile.stream, profile.known_faults)
    ends: list[int] = []
    faults: list[int] = []
    levels, statistics, first = [], [], 0
    for block in recording.blocks(batch_size(profile.stream, replace(windowing, hop=stride))):
        if check_quality:
            faults += [it.sample for it in monitor.process(block, first) if it.failed]
        moments, windows = windower.process(block, first)
        first += len(block.samples)
        progress(len(block.samples))
        if len(windows) and block.cue and block.cue.name:
            ends += [moment.sample + 1 for moment in moments if not moment.doubt]
            levels.append(rms(windows, windowing.rms_window))
            statistics.append(method_of(profile).statistics(windows).astype(np.float32))
    if not ends:
        return
    stops, level, statistic = np.array(ends), np.concatenate(levels), np.concatenate(statistics)
    noticed = np.searchsorted(faults, [stops - stride, stops + _NOTICE_SECONDS * rate])
    sound = noticed[0] == noticed[1]
    gaps, rested_until = set(recording.gaps), -1
    for start, stop, cue in recording.holds():
        from_rest = rested_until == start and start not in gaps and not is_rest(cue.name)
        rested_until = stop if is_rest(cue.name) else -1
        # The first moments of a brief gesture look too much like everyday movement.
        learns_onset = from_rest and start not in brief and method_of(profile).learns_onsets
        lead = PHASES[1][0] * rate if learns_onset else windowing.window
        rows = np.arange(*np.searchsorted(stops, [start + lead, stop + 1]))
        if 2 * sound[rows].sum() >= len(rows):  # A lasting fault is how this electrode is.
            rows = rows[sound[rows]]
        if len(rows):
            seconds = (stops[rows] - start) / rate
            yield Repetition(cue, seconds, level[rows], statistic[rows], start in brief)


def examples_of(holds: Sequence[Repetition], names: Sequence[str]) -> Examples:
    """A cue with a purpose, such as a maximal contraction, is no example of its class."""
    holds = [it for it in holds if it.cue.name in names and it.cue.purpose in ("", IGNORE)]
    seen: Counter[str] = Counter()
    labels: list[int] = []
    repetitions: list[int] = []
    for hold in holds:
        labels += [names.index(hold.cue.name)] * len(hold.seconds)
        repetitions += [seen[hold.cue.name]] * len(hold.seconds)
        seen[hold.cue.name] += 1
    for label, name in enumerate(names):
        if labels.count(label) < _FEWEST_WINDOWS:
            raise UserError(
                f"The class {name!r} has {labels.count(label)} usable windows, and needs "
                f"{_FEWEST_WINDOWS}. Flat, faulty and non-finite samples are not usable. Record "
                "holds of a second or more, or leave the class out with --classes."
            )
    statistics = np.concatenate([hold.statistics for hold in holds])
    seconds = np.concatenate([hold.seconds for hold in holds])
    return Examples(statistics, np.array(labels), np.array(repetitions), seconds)


def brief_classes(holds: Sequence[Repetition], names: Sequence[str]) -> tuple[str, ...]:
    """Those that were mostly made as brief gestures."""
    votes: Counter[str] = Counter()
    for hold in holds:
        votes[hold.cue.name] += 1 if hold.brief and hold.seconds[-1] < _BRIEF_SECONDS else -1
    return tuple(name for name in names if votes[name] > 0)


def some_of(examples: Examples, rows: np.ndarray) -> Examples:
    return Examples(**{name: values[rows] for name, values in vars(examples).items()})


def thin(examples: Examples, windows: int = _KEPT_WINDOWS) -> Examples:
    """An equal, evenly spaced share of each class, and some of its onsets besides."""
    labels, kept = examples.labels, []
    share = max(_FEWEST_WINDOWS, windows // len(np.unique(labels)))
    for label in np.unique(labels):
        own = np.flatnonzero(labels == label)
        seconds = examples.seconds[own]
        kept.append(own[np.arange(share) * len(own) // share])
        if seconds.min() < PHASES[1][1]:
            kept.append(own[seconds < PHASES[-1][1]][-share // 2 :])
    return some_of(examples, np.unique(np.concatenate(kept)))


def with_drives(
    profile: Profile, holds: Sequence[Repetition], chosen: Sequence[str] | None
) -> Profile:
    """From the open/close cycles if there are any, else from the holds of those gestures."""

    def levels(candidates: Sequence[str]) -> np.ndarray:
        for name in candidates:
            named = [hold for hold in holds if hold.cue.name.casefold() == name.casefold()]
            for purpose in (CYCLE, ""):
                if own := [hold.rms[hold.steady] for hold in named if hold.cue.purpose == purpose]:
                    return np.concatenate(own)
        return np.empty(0)

    names = tuple(
        chosen or usual_drive_classes(it.cue.name for it in holds if it.cue.purpose != IGNORE)
    )
    closing, opening = levels(names[:1]), levels(names[1:])
    drives = None
    if closing.size and opening.size and profile.stream.channels >= 2:
        drives = fit_drives(closing, opening, levels(RESTING), method_of(profile).published)
    return replace(profile, drives=drives, drive_classes=names if drives else ())
