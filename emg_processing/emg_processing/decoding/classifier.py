"""The usual kind of method: a classifier of single windows, and an acceptance policy."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.acceptance import Acceptance
from emg_processing.decoding.contract import BaseMethod, Decoder, Verdict, method_of
from emg_processing.decoding.drives import likely_drive_classes, usual_drive_classes
from emg_processing.decoding.meaning import LearnsEverydayLife, Meaning
from emg_processing.decoding.wake import GLIMPSE, WakeDetector, WakeModel
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Arrays, Examples, Profile

_REMEMBERED = 12  # Sets of failed channels.
_LARGEST_STATISTIC = 1e30
_MOST_EVERYDAY = 5000
_FLOOR = 1e-4  # Of the mean power. Keeps the logarithm of a silent channel finite.


class Verdicts(NamedTuple):
    scores: np.ndarray  # (windows, classes); the largest names the class and is its confidence.
    rejected: np.ndarray


class WindowClassifier(BaseMethod):
    """Windows → statistics → features → scores → the accepted gesture.

    Unless a subclass says otherwise, the last axis of its statistics is the channel.
    """

    # How long a class must last before it is accepted. 0: at once.
    smoothing_seconds = 0.0
    # True if it can do without a failed channel, and be adapted. It then implements `levels`.
    drops_channels = False
    # False: it is not fitted again without that channel, which is held at its likely level.
    refits = True
    # Twice the signal gives each statistic times 2 to this power.
    degrees: float | np.ndarray = 1.0
    # False if `reorder` cannot give the statistics of any other order of the channels.
    reorders = True

    def fit(self, examples: Examples) -> Arrays:
        raise NotImplementedError

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        raise NotImplementedError

    def make_acceptance(self, classes: tuple[str, ...], hop: float) -> Acceptance:
        return Acceptance(classes, hop, self.smoothing_seconds)

    def make_decoder(self, profile: Profile) -> Decoder:
        return WindowDecoder(self, profile)

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        """The RMS, or an estimate of it, as (windows, channels)."""
        raise NotImplementedError

    def without(self, channels: tuple[int, ...], examples: Examples, model: Arrays) -> Arrays:
        """A model for the features that `model` gives with zeros on these channels."""
        statistics = examples.statistics.copy()
        statistics[..., list(channels)] = 0
        return self.fit(replace(examples, statistics=statistics))

    def powers(self, statistics: np.ndarray) -> np.ndarray:
        """(windows, bands, channels)."""
        return np.square(self.levels(statistics)[:, None], dtype=float)

    def patterns(self, statistics: np.ndarray) -> np.ndarray:
        """The log power of each band and channel, as (windows, bands × channels)."""
        powers = self.powers(statistics)
        floor = _FLOOR * powers.mean(axis=-1, keepdims=True) + 1e-30
        return np.log(powers + floor).reshape(len(statistics), -1)

    def reorder(self, statistics: np.ndarray, order: np.ndarray) -> np.ndarray:
        """The statistics of `windows[:, order]`."""
        return statistics[..., order]

    def amplify(self, statistics: np.ndarray, gains: np.ndarray) -> np.ndarray:
        """The statistics of a signal that is `gains` times as strong, by band and channel."""
        return statistics * gains[0] ** self.degrees

    def try_out(self, profile: Profile) -> None:
        shape = (1, self.stream.channels, profile.windowing.window)
        statistics = self.statistics(np.random.default_rng(0).random(shape))
        scores = self.classify(self.features(statistics, profile.model), profile.model).scores
        if scores.shape != (1, len(profile.classes)) or not np.isfinite(scores).all():
            raise ValueError("The arrays do not fit the header.")
        if profile.examples and self.drops_channels:  # First used when an electrode fails.
            self._try_examples(profile, profile.examples, statistics.shape[1:])
        if profile.everyday or profile.brief:
            self._try_everyday(profile, statistics.shape[1:])

    def _try_everyday(self, profile: Profile, shape: tuple[int, ...]) -> None:
        for key, lead in {"ignored": (), "wake": (GLIMPSE,), "rivals": (GLIMPSE,)}.items():
            windows = profile.everyday.get(key)
            if windows is not None and (
                windows.shape[1:] != (*lead, *shape)
                or not 1 + len(lead) <= len(windows) <= _MOST_EVERYDAY
                or not np.abs(windows).max() < _LARGEST_STATISTIC
            ):
                raise ValueError("The everyday windows do not fit the header.")
        _Judges.of(profile, profile.model)

    def opened(self, profile: Profile) -> Profile:
        opened, examples = super().opened(profile), profile.examples
        by_name = self.published and all(usual_drive_classes(profile.classes))
        if opened is profile or by_name or not (examples and self.drops_channels):
            return opened
        classes = likely_drive_classes(profile, self.levels(examples.statistics))
        return replace(profile, drive_classes=classes)

    def _try_examples(self, profile: Profile, examples: Examples, shape: tuple[int, ...]) -> None:
        statistics, labels = examples.statistics, examples.labels
        if (
            statistics.shape != (len(labels), *shape)
            or {it.shape for it in (labels, examples.repetitions, examples.seconds)}
            != {(len(labels),)}
            or labels.dtype.kind != "i"
            or np.unique(labels).tolist() != list(range(len(profile.classes)))
            or not np.abs(statistics).max() < _LARGEST_STATISTIC
            or not self.levels(statistics).min() >= 0
            or not np.isfinite(self.features(statistics[:1], profile.model)).all()
        ):
            raise ValueError("The examples do not fit the header.")


def classifier_of(profile: Profile) -> WindowClassifier:
    """For a profile that is known to have one, as any with examples has."""
    method = method_of(profile)
    assert isinstance(method, WindowClassifier)
    return method


def example_levels(profile: Profile) -> np.ndarray | None:
    """The RMS of a profile's training windows. None if it cannot do without a channel."""
    method = method_of(profile)
    if profile.examples and isinstance(method, WindowClassifier) and method.drops_channels:
        return method.levels(profile.examples.statistics).astype(float)
    return None


def features_in(
    profile: Profile, model: Arrays, dropped: tuple[int, ...] = ()
) -> Callable[..., np.ndarray]:
    """What makes features of stored statistics, whose first `axes` count the windows."""
    method = classifier_of(profile)

    def features_of(statistics: np.ndarray, axes: int = 1) -> np.ndarray:
        flat = statistics.reshape(-1, *statistics.shape[axes:])
        if dropped and isinstance(method, LearnsEverydayLife):
            flat = method.silenced(flat, dropped)
        return method.features(flat, model).astype(float).reshape(*statistics.shape[:axes], -1)

    return features_of


class _Judges(NamedTuple):
    """All that judges a window, for one set of failed channels."""

    model: Arrays
    meaning: Meaning | None = None
    wake: WakeModel | None = None

    @classmethod
    def of(cls, profile: Profile, model: Arrays, dropped: tuple[int, ...] = ()) -> "_Judges":
        if not (profile.everyday or profile.brief):
            return cls(model)
        method, everyday = method_of(profile), profile.everyday
        if not isinstance(method, LearnsEverydayLife):
            raise ValueError("The method learns nothing of everyday life.")
        features_of, wake = features_in(profile, model, dropped), None
        meaning = Meaning(profile, model, features_of)
        if profile.wake:
            taught, rivals = (features_of(everyday[key], 2) for key in ("wake", "rivals"))
            wake = WakeModel(taught, rivals, everyday["limit"].item(), model, method.loudness)
        return cls(meaning.model, meaning, wake)


class WindowDecoder(Decoder):
    """Features → the best class, and the gesture that has lasted long enough to be accepted."""

    def __init__(self, method: WindowClassifier, profile: Profile) -> None:
        self._method, self._profile = method, profile
        hop = profile.windowing.hop / profile.stream.rate
        self._acceptance = method.make_acceptance(profile.classes, hop)
        self._whole, self._wake = _Judges.of(profile, profile.model), WakeDetector(hop)
        self._without = lru_cache(_REMEMBERED)(self._start_refit)

    def is_ready(self, dropped: tuple[int, ...]) -> bool:
        return not dropped or self._without(dropped).done()

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        verdicts: list[Verdict] = []
        for (doubt, dropped), run in groupby(moments, lambda it: (it.doubt, it.dropped)):
            alike = list(run)
            if doubt:
                self._acceptance.clear()
                self._wake.clear()
                verdicts += [Verdict()] * len(alike)
            else:
                judges = self._without(dropped).result() if dropped else self._whole
                rows = np.array(features[len(verdicts) : len(verdicts) + len(alike)])
                for window in zip(
                    alike, rows, *self._method.classify(rows, judges.model), strict=True
                ):
                    verdicts.append(self._accept(judges, *window))
        return verdicts

    def _accept(
        self, judges: _Judges, moment: Moment, row: np.ndarray, scores: np.ndarray, rejected: bool
    ) -> Verdict:
        if moment.gap:
            self._acceptance.clear()
            self._wake.clear()
        if judges.meaning:
            scores, rejected = judges.meaning.weigh(row, scores, rejected)
        best, rejected = int(scores.argmax()), bool(rejected)
        if not 0 <= (confidence := scores.item(best)) <= 1 + 1e-6:  # The model is unsound.
            scores, confidence, rejected = np.zeros_like(scores), 0.0, True
        accepted = self._acceptance.step(best, confidence, rejected)
        if judges.wake and self._wake.step(row, judges.wake):
            accepted = self._profile.wake  # For this one decision.
        return Verdict(self._profile.classes[best], confidence, rejected, accepted, scores)

    def _start_refit(self, failed: tuple[int, ...]) -> Future[_Judges]:
        """In a thread of its own, so that the other nodes of the process go on."""
        future: Future[_Judges] = Future()
        threading.Thread(target=self._refit, args=(failed, future), daemon=True).start()
        return future

    def _refit(self, failed: tuple[int, ...], future: Future[_Judges]) -> None:
        method, examples, model = self._method, self._profile.examples, self._profile.model
        try:
            if examples and method.refits:
                model = method.without(failed, examples, model)
            future.set_result(_Judges.of(self._profile, model, failed))
        except Exception as error:  # It is raised again in the thread that asks for the result.
            future.set_exception(error)
