"""From labelled recordings to a profile."""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_driver.recording import Recording
from emg_processing.drives import Drives, fit_drives
from emg_processing.filters import MAINS, likely_mains
from emg_processing.methods import DEFAULT_METHOD, Examples, find_method
from emg_processing.profile import Profile
from emg_processing.stages import OFFLINE_HOPS
from emg_processing.windows import Windower, rms
from emg_runtime.errors import UserError
from emg_runtime.samples import RAW, SIMULATED, Cue

CYCLE = "cycle"  # The purpose of a cue that is meant for the drives alone.
_CLOSING = ("fist", "close", "hand_close", "closed", "power", "grip", "flexion")
_OPENING = ("open", "hand_open", "extension")
_RESTING = ("neutral", "rest", "relax", "no_motion")
_SLOWEST_RAW = 100.0
_FEWEST_WINDOWS = 4
_KEPT_WINDOWS = 800
_STRIDE_SECONDS = 0.05  # Windows that overlap more than this teach nothing new.


@dataclass
class _Hold:
    """The windows that lie wholly inside one cue."""

    cue: Cue
    seconds: np.ndarray
    rms: np.ndarray
    statistics: np.ndarray


def train(
    recordings: Sequence[Recording],
    method: str = DEFAULT_METHOD,
    classes: Sequence[str] | None = None,
    mains: float | None = None,
    drives: Sequence[str] | None = None,
    progress: Callable[[int], None] = lambda samples: None,
) -> Profile:
    """Learn `classes` (default: all). `drives` names the closing and the opening class."""
    stream = recordings[0].stream
    if mains is not None and mains not in MAINS:
        raise UserError(f"--mains is {mains:g}, but must be 50 or 60.")
    if stream.kind == RAW and stream.rate < _SLOWEST_RAW:
        raise UserError(
            f"{stream.rate:g} Hz is too slow for raw EMG. Correct --rate, or pass --kind envelope."
        )
    method = DEFAULT_METHOD if method == "default" else method
    decoder = find_method(method)(stream)
    names = _class_names(recordings, classes, drives)
    windowing = decoder.windowing(mains, likely_mains(recordings[0].samples, stream.rate))
    about = {
        "simulated": any(recording.origin == SIMULATED for recording in recordings),
        "trained_on": [fingerprint(recording) for recording in recordings],
    }
    blank = Profile(method, names, stream, windowing, {}, about=about)
    if own := decoder.train(recordings, blank):
        return own
    holds = [hold for recording in recordings for hold in _holds(recording, blank, progress)]
    examples = _examples(holds, names)
    return replace(
        blank,
        model=decoder.fit(examples),
        drives=_drives(holds, drives, decoder.published) if stream.channels >= 2 else None,
        examples=_thin(examples),
        about=about | {"windows": np.bincount(examples.labels).tolist()},
    )


def fingerprint(recording: Recording) -> str:
    """Lets `evaluate` warn when it is given the training data."""
    return hashlib.sha256(recording.samples[:10_000].tobytes()).hexdigest()[:12]


def _class_names(
    recordings: Sequence[Recording], wanted: Sequence[str] | None, drives: Sequence[str] | None
) -> tuple[str, ...]:
    for recording in recordings:
        if not recording.classes:
            raise UserError(
                f"{recording.name} has no labels to learn from. Record it with cues, or add a "
                "`label` column to the CSV."
            )
    found = list(dict.fromkeys(name for recording in recordings for name in recording.classes))
    if unknown := [name for name in [*(wanted or ()), *(drives or ())] if name not in found]:
        raise UserError(
            f"No recording has the class {unknown[0]!r}. They have: {', '.join(found)}."
        )
    if drives and len(set(drives)) != 2:
        raise UserError("--drives takes a closing and an opening class, such as fist,open.")
    names = tuple(dict.fromkeys(wanted or found))
    if len(names) < 2:
        raise UserError(f"Training needs two classes or more, but there is only {names[0]!r}.")
    return names


def _holds(
    recording: Recording, profile: Profile, progress: Callable[[int], None]
) -> Iterator[_Hold]:
    windowing, rate = profile.windowing, profile.stream.rate
    stride = windowing.hop * max(1, int(_STRIDE_SECONDS * rate / windowing.hop))
    gain = profile.gain_for(recording.stream, recording.name)
    windower = Windower(profile.stream, replace(windowing, hop=stride), gain)
    ends: list[int] = []
    levels, statistics, first = [], [], 0
    for block in recording.blocks(OFFLINE_HOPS * stride):
        moments, windows = windower.process(block, first)
        first += len(block.samples)
        progress(len(block.samples))
        if len(windows) and block.cue and block.cue.name:
            ends += [moment.sample + 1 for moment in moments if not moment.doubt]
            levels.append(rms(windows, windowing.rms_window))
            statistics.append(profile.decoder.statistics(windows).astype(np.float32))
    if not ends:
        return
    stops, level, statistic = np.array(ends), np.concatenate(levels), np.concatenate(statistics)
    for start, stop, cue in recording.holds():
        inside = slice(*np.searchsorted(stops, [start + windowing.window, stop + 1]))
        if len(stops[inside]):
            yield _Hold(cue, (stops[inside] - start) / rate, level[inside], statistic[inside])


def _examples(holds: list[_Hold], names: tuple[str, ...]) -> Examples:
    holds = [hold for hold in holds if hold.cue.name in names and hold.cue.purpose != CYCLE]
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
                f"{_FEWEST_WINDOWS}. Flat and non-finite samples are not usable. Record holds of "
                "a second or more, or leave the class out with --classes."
            )
    statistics = np.concatenate([hold.statistics for hold in holds])
    seconds = np.concatenate([hold.seconds for hold in holds])
    return Examples(statistics, np.array(labels), np.array(repetitions), seconds)


def _thin(examples: Examples) -> Examples:
    """An equal, evenly spaced share of each class."""
    classes = [np.flatnonzero(examples.labels == it) for it in np.unique(examples.labels)]
    share = max(_FEWEST_WINDOWS, _KEPT_WINDOWS // len(classes))
    kept = np.unique([rows[np.arange(share) * len(rows) // share] for rows in classes])
    return Examples(**{name: values[kept] for name, values in vars(examples).items()})


def _drives(holds: list[_Hold], chosen: Sequence[str] | None, published: bool) -> Drives | None:
    """From the open/close cycles if there are any, else from the holds of those gestures."""

    def levels(candidates: Sequence[str]) -> np.ndarray:
        for name in candidates:
            own = [hold for hold in holds if hold.cue.name.casefold() == name.casefold()]
            if own := [hold for hold in own if hold.cue.purpose == CYCLE] or own:
                return np.concatenate([hold.rms for hold in own])
        return np.empty(0)

    closing, opening = map(levels, (chosen[:1], chosen[1:]) if chosen else (_CLOSING, _OPENING))
    if not (closing.size and opening.size):
        return None
    return fit_drives(closing, opening, levels(_RESTING), published)
