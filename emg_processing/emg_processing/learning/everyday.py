"""Learns from everyday life: movements that mean nothing, and the wake gesture."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.ndimage import maximum_filter1d

from emg_processing.decoding.classifier import classifier_of, features_in
from emg_processing.decoding.contract import Progress, method_of
from emg_processing.decoding.meaning import LearnsEverydayLife, Meaning
from emg_processing.decoding.pipeline import check_level
from emg_processing.decoding.wake import RIVALS, Likeness, glimpse_rows, reach
from emg_processing.dsp.windows import Windower, batch_size
from emg_processing.learning.discriminant import steady_rows
from emg_processing.learning.examples import in_profile_order, read_repetitions
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest

_GROUPS, _MOST_GROUPS = 24, 72  # Kinds of movement: from one lesson, and in a profile.
_GROUP_WINDOWS, _KEPT_WINDOWS = 8, 16  # The least for a kind, and the most that are kept of one.
_MOST_WINDOWS = 8000
_PIECE_SECONDS = 60.0  # A long recording is read in pieces, to bound the memory.
_MOST_SILENCED = 0.25  # The share of a gesture's own windows that may be taken for rest.
_MARGIN = 2.0  # In log odds. A new gesture fits its class worse than the taught ones do.
_FEWEST_WAKES, _MOST_WAKES = 3, 20
_WAKE_LIMIT, _INFORMED_WAKE_LIMIT = 1.0, 1.15  # The second, once everyday rivals are known.


def check_learns_everyday_life(profile: Profile) -> LearnsEverydayLife:
    method = method_of(profile)
    if not isinstance(method, LearnsEverydayLife):
        raise UserError(
            f"The method {profile.method} learns neither what to ignore nor a wake gesture. "
            "Train with the default method."
        )
    return method


def ignoring(
    profile: Profile, recordings: Sequence[Recording], progress: Progress = lambda samples: None
) -> tuple[Profile, list[str]]:
    """Teach a profile that all of these recordings, whatever their labels, is no command.

    Returns
    -------
    profile : Profile
        The same object, if nothing in them could be learned.
    spared : list of str
        The gestures that a part was too like to be ignored.

    Raises
    ------
    UserError
        If the method cannot learn this, or a recording does not fit or has no usable signal.
    """
    check_learns_everyday_life(profile)
    spacing = max(1, sum(map(len, recordings)) // profile.windowing.hop // _MOST_WINDOWS)
    windows: list[np.ndarray] = []
    rivals = profile.everyday.get("rivals")
    for recording in recordings:
        check_level(recording, profile)
        before = len(windows)
        for _, statistics in _stretches(recording, profile):
            windows.append(statistics[::spacing].copy())
            if rivals is not None:
                rivals = _closest(profile, [rivals, _glimpses(statistics, profile)])
        if len(windows) == before:
            raise UserError(
                f"{recording.name} has no usable signal to ignore: it is too short, flat or not "
                "finite. Record a minute of everyday activity."
            )
        progress(len(recording))
    taught, spared = _with_groups(profile, np.concatenate(windows), _GROUPS)
    informed = sum(map(len, recordings)) >= _PIECE_SECONDS * profile.stream.rate
    if rivals is not None and (informed or taught is not profile):
        limit = np.array(_INFORMED_WAKE_LIMIT) if informed else taught.everyday["limit"]
        taught = replace(taught, everyday=taught.everyday | {"rivals": rivals, "limit": limit})
    return taught, spared


def waking(profile: Profile, recordings: Sequence[Recording], gesture: str) -> Profile:
    """The profile, switched by a gesture that is none of its classes."""
    taught = [it for each in recordings for it in wake_glimpses(each, profile, gesture)]
    if len(taught) < _FEWEST_WAKES:
        raise UserError(
            f"The wake gesture {gesture!r} has {len(taught)} usable repetitions, and needs "
            f"{_FEWEST_WAKES}. Record about ten, with rest between them."
        )
    profile = replace(
        profile, wake=gesture, everyday=profile.everyday | {"wake": latest_wakes(taught)}
    )
    rivals = profile.everyday["wake"][:0]
    for recording in recordings:
        own = [hold for hold in recording.holds() if hold[2].name == gesture]
        for ends, statistics in _stretches(recording, profile):
            free = np.ones(len(ends), bool)
            for start, stop, _ in own:  # A late gesture reaches into the next cue.
                free &= (ends < start) | (ends >= stop + _spill(recording, stop))
            rivals = _closest(profile, [rivals, _glimpses(statistics, profile, free)])
    if len(rivals) < 2:
        raise UserError(f"Record some other gestures too, to tell {gesture!r} from them.")
    everyday = profile.everyday | {"rivals": rivals, "limit": np.array(_WAKE_LIMIT)}
    holds = [it for each in recordings for it in read_repetitions(each, profile)]
    windows = [it.statistics for it in holds if it.cue.name == gesture]
    # Making it must not move the robot as well.
    windows.append(np.concatenate([it[1:4] for it in taught]))
    profile, spared = _with_groups(replace(profile, everyday=everyday), np.concatenate(windows), 4)
    if spared and "ignored" not in profile.everyday:
        raise UserError(
            f"The wake gesture {gesture!r} is too like {spared[0]!r}, so it would move the robot. "
            "Choose another, such as a snap of the fingers."
        )
    return profile


def wake_glimpses(recording: Recording, profile: Profile, gesture: str) -> list[np.ndarray]:
    """The statistics about the strongest moment of each repetition."""
    holds = [it for it in recording.holds() if it[2].name == gesture and not it[2].purpose]
    hop, found = profile.windowing.hop / profile.stream.rate, []
    for start, stop, _ in holds:
        stretches = list(_stretches(recording, profile, start, stop + _spill(recording, stop)))
        if stretches:
            ends, statistics = max(stretches, key=lambda it: len(it[0]))
            levels = np.where(ends < stop, _levels(statistics, profile), -np.inf)
            found.append(statistics[glimpse_rows(int(levels.argmax()), len(ends), hop)])
    return found


def latest_wakes(glimpses: Sequence[np.ndarray]) -> np.ndarray:
    return np.array(glimpses[-_MOST_WAKES:])


def _spill(recording: Recording, stop: int) -> int:
    return 0 if stop in recording.gaps else round(recording.stream.rate)


def _stretches(
    recording: Recording, profile: Profile, start: int = 0, stop: int | None = None
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The last rows and the statistics of each unbroken run of windows."""
    gain, method = profile.gain_for(recording.stream, recording.name), classifier_of(profile)
    recording = in_profile_order(recording, profile)
    stop, piece = min(stop or len(recording), len(recording)), _PIECE_SECONDS * profile.stream.rate
    cuts = {start, stop, *range(start, stop, round(piece))}
    for first, last in pairwise(sorted(cuts | {it for it in recording.gaps if start < it < stop})):
        windower, ends, parts = Windower(profile.stream, profile.windowing, gain), [], []
        part, row = Recording("", recording.samples[first:last], recording.stream), first
        for block in part.blocks(batch_size(profile.stream, profile.windowing)):
            moments, windows = windower.process(block, row)
            row += len(block.samples)
            if len(windows):
                ends += [it.sample for it in moments if not it.doubt]
                parts.append(method.statistics(windows).astype(np.float32))
        if ends:
            breaks = np.flatnonzero(np.diff(ends) > profile.windowing.hop) + 1
            runs = np.split(np.array(ends), breaks), np.split(np.concatenate(parts), breaks)
            yield from zip(*runs, strict=True)


def _levels(statistics: np.ndarray, profile: Profile) -> np.ndarray:
    return np.square(classifier_of(profile).levels(statistics)).mean(axis=1)


def _glimpses(
    statistics: np.ndarray, profile: Profile, free: np.ndarray | bool = True
) -> np.ndarray:
    levels, hop = _levels(statistics, profile), profile.windowing.hop / profile.stream.rate
    peaks = np.flatnonzero((levels == maximum_filter1d(levels, 2 * reach(hop) + 1)) & free)
    rows = [glimpse_rows(peak, len(levels), hop) for peak in [0, *peaks]]
    return statistics[np.array(rows)[1:]]


def _closest(profile: Profile, parts: list[np.ndarray]) -> np.ndarray:
    """The glimpses that are most like the wake gesture."""
    glimpses = np.concatenate(parts)
    if len(glimpses) <= RIVALS:
        return glimpses
    features_of = features_in(profile, profile.model)
    loudness = check_learns_everyday_life(profile).loudness
    likeness = Likeness(features_of(profile.everyday["wake"], 2), profile.model, loudness)
    return glimpses[np.argsort(likeness.misfit(features_of(glimpses, 2)), kind="stable")[:RIVALS]]


def _with_groups(profile: Profile, statistics: np.ndarray, most: int) -> tuple[Profile, list[str]]:
    """Sorts the windows that look like a gesture into kinds, and keeps a few of each."""
    from scipy.cluster.vq import kmeans2

    model, features = profile.model, features_in(profile, profile.model)(statistics)
    best = (features @ model["weights"] + model["bias"]).argmax(axis=1) % len(profile.classes)
    active = ~np.array([is_rest(name) for name in profile.classes])[best]
    if not active.any():
        return profile, []
    points = np.linalg.solve(np.linalg.cholesky(model["within"].astype(float)), features[active].T)
    count = min(most, max(1, int(active.sum()) // _GROUP_WINDOWS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A kind that ends up empty is left out.
        kinds = kmeans2(points.T, count, minit="points", seed=0)[1]
    groups = [statistics[active][kinds == it] for it in np.unique(kinds)]
    groups = [it[:: -(-len(it) // _KEPT_WINDOWS)] for it in groups]
    old, earlier = profile.everyday, []
    if "ignored" in old:
        earlier = [old["ignored"][old["groups"] == it] for it in np.unique(old["groups"])]
    kept, spared = _harmless(replace(profile, everyday=_packed(earlier + groups)), len(earlier))
    groups = [it for it, keep in zip(earlier + groups, kept, strict=True) if keep]
    if len(groups) == len(earlier):
        return profile, spared
    half = _MOST_GROUPS // 2  # The first lessons are the long ones, so they stay.
    return replace(profile, everyday=old | _packed(groups[:half] + groups[half:][-half:])), spared


def _packed(groups: list[np.ndarray]) -> dict[str, np.ndarray]:
    numbers = np.repeat(np.arange(len(groups)), [len(it) for it in groups])
    return {"ignored": np.concatenate(groups), "groups": numbers}


def _harmless(profile: Profile, earlier: int) -> tuple[np.ndarray, list[str]]:
    """Which kinds to keep so that every gesture still works, and the gestures that some cost."""
    features_of, examples = features_in(profile, profile.model), profile.examples
    meaning, spared = Meaning(profile, profile.model, features_of), []
    kept = np.ones(profile.everyday["groups"].max() + 1, bool)
    for label, name in enumerate(profile.classes):
        if examples and not is_rest(name):
            own = examples.statistics[steady_rows(examples) & (examples.labels == label)]
            silenced = np.array([meaning.against(it, label) for it in features_of(own)]) > -_MARGIN
            while silenced[:, kept].any(axis=1).mean() > _MOST_SILENCED:
                harms = (silenced.sum(axis=0) * kept)[earlier:]
                if not harms.any():
                    break
                kept[earlier + harms.argmax()] = False
                spared.append(name)
    return kept, list(dict.fromkeys(spared))
