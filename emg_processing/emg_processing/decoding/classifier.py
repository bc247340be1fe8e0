"""The usual kind of method: a classifier of single windows, and an acceptance policy."""

import threading
from concurrent.futures import Future
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

import numpy as np

from emg_processing.decoding.acceptance import Acceptance
from emg_processing.decoding.contract import BaseMethod, Decoder, Verdict, method_of
from emg_processing.decoding.drives import likely_drive_classes, usual_drive_classes
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Arrays, Examples, Profile

_REMEMBERED = 12  # Sets of failed channels.
_LARGEST_STATISTIC = 1e30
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


class WindowDecoder(Decoder):
    """Features → the best class, and the gesture that has lasted long enough to be accepted."""

    def __init__(self, method: WindowClassifier, profile: Profile) -> None:
        self._method, self._profile = method, profile
        hop = profile.windowing.hop / profile.stream.rate
        self._acceptance = method.make_acceptance(profile.classes, hop)
        self._without = lru_cache(_REMEMBERED)(self._start_refit)

    def is_ready(self, dropped: tuple[int, ...]) -> bool:
        return not dropped or self._without(dropped).done()

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        verdicts: list[Verdict] = []
        for (doubt, dropped), run in groupby(moments, lambda it: (it.doubt, it.dropped)):
            alike = list(run)
            if doubt:
                self._acceptance.clear()
                verdicts += [Verdict()] * len(alike)
            else:
                model = self._without(dropped).result() if dropped else self._profile.model
                rows = np.array(features[len(verdicts) : len(verdicts) + len(alike)])
                verdicts += map(self._accept, alike, *self._method.classify(rows, model))
        return verdicts

    def _accept(self, moment: Moment, scores: np.ndarray, rejected: bool) -> Verdict:
        if moment.gap:
            self._acceptance.clear()
        best, rejected = int(scores.argmax()), bool(rejected)
        if not 0 <= (confidence := scores.item(best)) <= 1 + 1e-6:  # The model is unsound.
            scores, confidence, rejected = np.zeros_like(scores), 0.0, True
        accepted = self._acceptance.step(best, confidence, rejected)
        return Verdict(self._profile.classes[best], confidence, rejected, accepted, scores)

    def _start_refit(self, failed: tuple[int, ...]) -> Future[Arrays]:
        """In a thread of its own, so that the other nodes of the process go on."""
        future: Future[Arrays] = Future()
        threading.Thread(target=self._refit, args=(failed, future), daemon=True).start()
        return future

    def _refit(self, failed: tuple[int, ...], future: Future[Arrays]) -> None:
        method, examples, model = self._method, self._profile.examples, self._profile.model
        try:
            future.set_result(
                method.without(failed, examples, model) if examples and method.refits else model
            )
        except Exception as error:  # It is raised again in the thread that asks for the result.
            future.set_exception(error)
