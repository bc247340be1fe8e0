"""Runs a comparison, on every core."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

from threadpoolctl import threadpool_limits

from emg_processing.comparing.folds import find_wearers, make_folds
from emg_processing.comparing.result import COLUMNS, Comparison
from emg_processing.comparing.scoring import Prepared, score
from emg_processing.comparing.windows import read_windows, shared_key
from emg_processing.decoding.bursts import JudgesBursts
from emg_processing.decoding.contract import method_of
from emg_processing.learning.examples import IGNORE, in_profile_order
from emg_processing.learning.repetitions import latest_repetitions
from emg_processing.learning.training import untrained_profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED

_work: list[Callable[[int], Any]] = []  # In a worker: what it inherited.


def compare(
    recordings: Sequence[Recording],
    methods: Sequence[str],
    split: str = "repetition",
    folds: int = 4,
    classes: Sequence[str] | None = None,
    skip: float = 0.0,
    wearer: str = "",
    jobs: int = 0,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """See `myoros.compare`. `progress` takes the share of the work that was just done."""
    methods = list(dict.fromkeys(methods))
    if not methods or not recordings or folds < 2:
        raise UserError("A comparison needs a recording, a --method and two --folds, or more.")
    recordings = [latest_repetitions(it) for it in recordings]
    _refuse_copies(recordings)
    wearers = find_wearers(recordings, wearer)
    made = make_folds(recordings, wearers, split, folds)
    data = _prepare(recordings, [""] * len(wearers) if split == "wearer" else wearers, methods)
    cues = [cue for it in recordings for _, cue in it.cues if cue.purpose in ("", IGNORE)]
    found = list(dict.fromkeys(cue.name for cue in cues if cue.name))
    if unknown := set(classes or ()) - set(found):
        raise UserError(
            f"No recording has the class {min(unknown)!r}. They have: {', '.join(found)}."
        )
    names = list(classes or found)

    def read(at: int) -> Any:
        own = data[at]
        taught = own.find_onsets() if any(map(shared_key, own.untrained)) else []
        return read_windows(own.recording, own.untrained), taught

    def run(task: int) -> dict[str, Any]:
        method, number = divmod(task, len(made))
        fold = made[number]
        try:
            row = score(data, method, fold, names, bool(classes), skip)
        except UserError as error:
            raise UserError(f"{methods[method]}, in the fold {fold.name}: {error}") from None
        named = {"method": methods[method], "fold": fold.name, "wearer": fold.wearer}
        return dict.fromkeys(COLUMNS) | named | row

    for own, result in zip(data, _spread(read, len(data), jobs), strict=True):
        own.windows, own.taught = result
        progress(0.3 / len(data))
    rows = []
    for row in _spread(run, len(methods) * len(made), jobs):
        rows.append(row)
        progress(0.7 / len(methods) / len(made))
    files = {
        name: [it.name for it, own in zip(recordings, wearers, strict=True) if own == name]
        for name in wearers
    }
    return Comparison(rows, split, files, any(it.origin == SIMULATED for it in recordings))


def _refuse_copies(recordings: Sequence[Recording]) -> None:
    seen: dict[tuple[str, int], Recording] = {}
    for recording in recordings:
        key = recording.fingerprint, len(recording)
        if key in seen and (seen[key].samples == recording.samples).all():
            raise UserError(
                f"{seen[key].name} and {recording.name} hold the same signal, which would be "
                "both learned and tested. Give only one."
            )
        seen[key] = recording


def _prepare(
    recordings: Sequence[Recording], groups: Sequence[str], methods: Sequence[str]
) -> list[Prepared]:
    """The first recording of a group sets its channels and filters."""
    untrained, data = {}, []
    for recording, group in zip(recordings, groups, strict=True):
        if group not in untrained:
            untrained[group] = [untrained_profile([recording], spec) for spec in methods]
        for profile in untrained[group]:
            profile.gain_for(recording.stream, recording.name)
            if isinstance(method_of(profile), JudgesBursts):
                raise UserError(
                    f"{profile.method} decides on whole bursts, so it has no rows in common with "
                    "the others. Score it with myoros evaluate."
                )
        data.append(Prepared(in_profile_order(recording, untrained[group][0]), untrained[group]))
    return data


def _spread(work: Callable[[int], Any], count: int, jobs: int) -> Iterator[Any]:
    """In order. Forked workers share the recordings, and estimators from a notebook."""
    jobs = min(jobs or len(os.sched_getaffinity(0)), count)
    if jobs < 2:
        yield from map(work, range(count))
        return
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("fork"), _begin, (work,))
    try:
        yield from pool.map(_do, range(count))
    except BrokenProcessPool as error:
        raise UserError("A worker was killed, perhaps for want of memory. Try --jobs 1.") from error
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(work: Callable[[int], Any]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker at once, and quietly.
    threadpool_limits(1)
    _work[:] = [work]


def _do(task: int) -> Any:
    return _work[0](task)
