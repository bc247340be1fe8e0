"""The functions that take paths as readily as recordings."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from emg_driver.formats import read_by_wearer, read_recording
from emg_processing.comparing import running
from emg_processing.comparing.feature_table import feature_table
from emg_processing.comparing.result import Comparison
from emg_processing.learning import evaluation, training
from emg_processing.learning.estimators import name_estimator
from emg_processing.profile import Profile
from emg_runtime.errors import UserError, require
from emg_runtime.recording import Recording
from grasp_fsm.settings import GraspSettings
from myoros.results import Decoded, Evaluation
from robot_bringup import decoding

One = Recording | str | os.PathLike[str]
Recordings = One | Iterable[One]
Saved = Profile | str | os.PathLike[str]


def custom(model: Any = "lda", features: str | Sequence[str] = "hudgins", **options: Any) -> str:
    """Describe a decoder of your own, for `train` and `compare`.

    Parameters
    ----------
    model : str, Path or scikit-learn estimator
        A model's name, an ONNX file, or a pipeline that converts to ONNX. A copy of a pipeline is
        fitted, on the features as `features` gives them. A regressor learns the targets.
    features : str or sequence of str
        Features and sets, such as `tdar+mnf`.
    **options
        The other options of `custom`, such as `window` and `hop` in seconds.

    Returns
    -------
    str
        A SPEC. One with a pipeline can be trained only in this program; its profile runs anywhere.

    Raises
    ------
    UserError
        If the model is none of these.

    Examples
    --------
    >>> custom("svm", ["tdar", "mnf"], window=0.2)
    'custom:features=tdar+mnf,model=svm,window=0.2'
    """
    if not isinstance(model, str | os.PathLike):
        from sklearn.base import is_regressor

        name = name_estimator(model)
        model, options = name, ({"output": "axes"} if is_regressor(model) else {}) | options
    given = {"features": features, "model": os.fspath(model)} | options
    texts = {
        key: "+".join(map(str, it)) if isinstance(it, list | tuple) else str(it)
        for key, it in given.items()
    }
    if wrong := [text for text in texts.values() if "," in text]:
        raise UserError(f"{wrong[0]!r} has a comma, which a SPEC cannot hold. Use + or rename it.")
    return "custom:" + ",".join(f"{key}={text}" for key, text in texts.items())


def train(recordings: Recordings, method: Any = "default", *more: Any, **options: Any) -> Profile:
    """Make a profile from labelled recordings, and test it on held-out repetitions.

    Parameters
    ----------
    recordings : path, Recording, or a list of them
        Of one wearer. Their channels are matched to those of the first.
    method : str or scikit-learn estimator
        A SPEC, such as `hudgins:window=0.2` or one from `custom`. An estimator gets Hudgins'
        features.
    *more, **options
        `classes` to learn only some, `mains` (50 or 60) to notch only that, `drives` to name the
        closing and the opening class, and `progress`, which is called with the samples just read.

    Returns
    -------
    Profile
        Its `doubt` says why, if it failed the test.

    Raises
    ------
    UserError
        If the recordings do not fit together, a class has too few usable windows, or the model
        is too slow for the hop or cannot be stored.

    Examples
    --------
    >>> from myoros import SimulatedWearer
    >>> train(SimulatedWearer().perform("quick"), "hudgins", classes=["neutral", "fist"])
    <Profile hudgins for 8 raw channels at 1000 Hz in V: neutral, fist>
    """
    return training.train(_recordings(recordings), _spec(method), *more, **options)


def evaluate(recordings: Recordings, profile: Saved, *more: Any, **options: Any) -> Evaluation:
    """Score a profile on labelled recordings.

    Parameters
    ----------
    recordings : path, Recording, or a list of them
    profile : Profile or path
    *more, **options
        `skip`, the seconds to leave out at the start of each label, and `progress`.

    Returns
    -------
    Evaluation

    Raises
    ------
    UserError
        If a recording does not fit the profile, or has none of its classes.
    """
    result = evaluation.evaluate(_recordings(recordings), as_profile(profile), *more, **options)
    return Evaluation(**vars(result))


def decode(
    recording: One,
    profiles: Saved | Sequence[tuple[int, Profile]],
    settings: GraspSettings | None = None,
) -> Decoded:
    """What a live run decides, leaving out moments of doubt.

    Parameters
    ----------
    recording : path or Recording
        A bag's Stop and Enable count if it is decoded with its own profiles.
    profiles : Profile, path, or sequence of (int, Profile)
        One profile, or several with the row from which each is used.
    settings : GraspSettings, optional

    Returns
    -------
    Decoded
        Pairs of a decision and the grasp after it, with its `state`, `sigma` and `xi`.

    Raises
    ------
    UserError
        If the recording does not fit a profile.
    """
    own = _recording(recording)
    used = as_profile(profiles) if isinstance(profiles, str | os.PathLike) else profiles
    return Decoded(decoding.decode(own, used, settings), own.stream.rate)


def compare(
    recordings: Recordings,
    methods: Any,
    split: str = "repetition",
    *,
    folds: int = 4,
    classes: Sequence[str] | None = None,
    skip: float = 0.0,
    wearer: str = "",
    jobs: int = 0,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """Score several methods on the same folds, and on the same rows of each.

    Parameters
    ----------
    recordings : path, Recording, or a list of them
    methods : list of str or of scikit-learn estimators
    split : {"repetition", "file", "wearer"}
        What a fold leaves out. Only `wearer` learns from other people.
    folds : int
        At most, for each wearer's repetitions.
    classes : sequence of str, optional
        Learn and score only these.
    skip : float
        Seconds to leave out at the start of each label.
    wearer : str, optional
        A regular expression for the part of a recording's name that is its wearer.
    jobs : int
        Processes. 0: one for each core.
    progress : callable, optional
        Called with the share of the work that was just done.

    Returns
    -------
    Comparison

    Raises
    ------
    UserError
        If the recordings cannot be split so, or a method cannot be trained on a fold.
    """
    specs = list(map(_spec, methods if isinstance(methods, list | tuple) else [methods]))
    given = [recordings] if isinstance(recordings, Recording | str | os.PathLike) else recordings
    each = [
        own
        for it in given
        for own in (read_by_wearer(Path(it)) if isinstance(it, str | os.PathLike) else [it])
    ]
    return running.compare(
        _recordings(each), specs, split, folds, classes, skip, wearer, jobs, progress
    )


def features(recording: One, method: str = "custom") -> Any:
    """The features of each window, as a method's model gets them.

    Parameters
    ----------
    recording : path or Recording
    method : str
        A SPEC, such as `custom:features=tdar,window=0.2`.

    Returns
    -------
    pandas.DataFrame
        `sample`, `time`, `label`, `repetition`, any targets, and then the features.

    Raises
    ------
    UserError
        If the recording has no usable window.
    """
    return require("pandas", "A feature table").DataFrame(
        feature_table(_recording(recording), method)
    )


def as_profile(profile: Saved) -> Profile:
    return profile if isinstance(profile, Profile) else Profile.load(Path(profile))


def _spec(method: Any) -> str:
    return method if isinstance(method, str) else custom(method)


def _recording(given: Any) -> Recording:
    if not isinstance(given, Recording | str | os.PathLike):
        raise UserError(
            f"A {type(given).__name__} is no recording. Give a path, or make one from an array: "
            "myoros.Recording.from_array(samples, rate, labels)"
        )
    return given if isinstance(given, Recording) else read_recording(Path(given))


def _recordings(given: Any) -> list[Recording]:
    several = isinstance(given, Iterable) and not (
        isinstance(given, str) or hasattr(given, "shape")
    )
    if not (found := list(map(_recording, given if several else [given]))):
        raise UserError("The list of recordings is empty. Check the paths.")
    return found
