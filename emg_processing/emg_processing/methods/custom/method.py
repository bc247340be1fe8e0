"""The method that a SPEC such as `custom:features=tdar,model=svm` describes."""

import time
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emg_processing.decoding.contract import POSITION, RATE, Axis, Decoder, Progress
from emg_processing.dsp.features import rms
from emg_processing.dsp.filters import HIGHPASS
from emg_processing.dsp.library import FEATURES, FEWEST_SAMPLES, SAMPLES, extract, feature_names
from emg_processing.dsp.windows import Windowing
from emg_processing.methods import Method, Verdicts
from emg_processing.methods.custom import onnx_model
from emg_processing.methods.custom.axes import AxesDecoder, read_targets, stored_axes
from emg_processing.methods.custom.models import find_model, is_file
from emg_processing.profile import Arrays, Examples, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import RESTING, Recording
from emg_runtime.samples import ENVELOPE
from emg_runtime.settings import setting

_RMS_SECONDS = 0.2
_MOST_FEATURES = 3000  # For a model of ours. Its matrices grow with the square.
_LARGEST = 1e18  # Of a feature, so that its square is finite.
_STRANGE_SHARE = 0.25  # What is left of the scores of a window like none that was taught.
_TIMINGS = 9


@dataclass(frozen=True)
class CustomOptions:
    features: str = setting("hudgins", "Features and sets, joined by +.")
    model: str = setting("lda", "lda, qda, svm, knn, forest, boosting, mlp, ridge, or FILE.onnx.")
    output: str = setting("gestures", "axes: regress on targets.", choices=("gestures", "axes"))
    kind: str = setting(POSITION, "What the axes are.", choices=(POSITION, RATE))
    window: float = setting(0.25, "Seconds of signal in one decision.", (0.02, 2))
    hop: float = setting(0.025, "Seconds from one decision to the next.", (0.001, 1))
    highpass: float = setting(HIGHPASS, "Hz, for raw EMG. 0: none.", (0, 1000))
    notch: str = setting("mains", "For raw EMG: mains, none, or frequencies joined by +.")
    threshold: float = setting(0.0, "Of wamp, in the signal's unit. 0: the MAV.", (0, 1e9))
    reject: float = setting(0.5, "A window with less confidence is rejected.", (0, 1))
    novelty: float = setting(
        3.0, "So is one this many times as far from its class as in training. 0: never.", (0, 1e3)
    )
    smoothing: float = setting(0.1, "Seconds that a gesture must last, or an axis lags.", (0, 2))


class Custom(Method):
    """Features, window, filters and a model of your choice, or an ONNX file."""

    Options = CustomOptions

    def configure(self, spec: str) -> None:
        super().configure(spec)
        options = self.options
        self._names = feature_names(options.features)
        self._model = find_model(options.model, options.output == "axes")
        self._window = self.samples_in(options.window)
        if self._window < max(FEWEST_SAMPLES, 4 * round(self.stream.rate / 1000)):
            raise UserError(
                f"A window of {options.window:g} s has only {self._window} samples at "
                f"{self.stream.rate:g} Hz. Choose a longer one."
            )
        found = self._extract(np.zeros((1, self.stream.channels, self._window)))
        self._widths = {name: values.shape[-1] for name, values in found.items()}
        degrees = [FEATURES[it].degree for it, width in self._widths.items() for _ in range(width)]
        # A live rig refits when an electrode fails, and that must be quick and need no library.
        self.drops_channels = options.model == "lda" and None not in degrees
        self.degrees = np.array([1, *(it or 0 for it in degrees)], float)[:, None]
        self.smoothing_seconds = options.smoothing
        self.detects_activity, self.needs_labels = self._model.regresses, not self._model.regresses

    @property
    def statistics_key(self) -> Hashable | None:
        """See `emg_processing.comparing.windows.SharesStatistics`."""
        plain = not self._model.regresses and not is_file(self.options.model)
        return (self._names, self.options.threshold) if plain else None

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        options, rate = self.options, self.stream.rate
        hop, rms_window = map(self.samples_in, (options.hop, min(_RMS_SECONDS, options.window)))
        if self.stream.kind == ENVELOPE:
            return Windowing(self._window, hop, rms_window)
        named = {"mains": self.usable_notches((mains or likely_mains,)), "none": (), "0": ()}
        try:
            notches = named.get(options.notch)
            notches = tuple(map(float, options.notch.split("+"))) if notches is None else notches
        except ValueError:
            notches = (0.0,)
        if not all(0 < it < 0.49 * rate for it in (options.highpass or 1, *notches)):
            raise UserError(
                f"highpass={options.highpass:g} and notch={options.notch} must be frequencies "
                f"under {0.49 * rate:g} Hz. Write notch=50+100, notch=mains or notch=none."
            )
        return Windowing(self._window, hop, rms_window, options.highpass, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """(windows, 1 + values, channels): the RMS, and then the features."""
        windows = windows.astype(np.float32)
        parts = [rms(windows)[..., None], *self._extract(windows).values()]
        values = np.concatenate([it.swapaxes(1, 2) for it in parts], axis=1, dtype=np.float32)
        return np.ascontiguousarray(np.fmin(np.fmax(values, -_LARGEST), _LARGEST))

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        return statistics[:, 0]

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        """Value by value; but bare samples go channel by channel, as networks take them."""
        values = statistics[:, 1:].swapaxes(1, 2) if self._bare else statistics[:, 1:]
        return np.ascontiguousarray(values.reshape(len(values), -1), np.float32)

    def feature_labels(self, channels: Sequence[str]) -> list[str]:
        values = [
            name if width == 1 else f"{name}{number + 1}"
            for name, width in self._widths.items()
            for number in range(width)
        ]
        if self._bare:
            return [f"{value}_{channel}" for channel in channels for value in values]
        return [f"{value}_{channel}" for value in values for channel in channels]

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        if is_file(self.options.model):
            untrained = self._as_the_file_says(untrained)
        if self._model.regresses:
            statistics, targets, model = read_targets(recordings, untrained, progress)
            model |= self._fit(statistics, targets, np.zeros(len(targets), int))
            profile = replace(untrained, classes=RESTING[:1], model=model)
        else:
            profile = super().train(recordings, untrained, drives, progress)
        self._check_speed(profile.model)
        return profile

    def fit(self, examples: Examples) -> Arrays:
        return self._fit(examples.statistics, examples.labels, examples.labels)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        scores = self._run(features, model)
        strange = self._is_strange(features, scores.argmax(axis=1), model)
        scores[strange] *= _STRANGE_SHARE
        return Verdicts(scores, strange | ~(scores.max(axis=1) >= self.options.reject))

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        return stored_axes(profile.model, self.options.kind) if self._model.regresses else ()

    def make_decoder(self, profile: Profile) -> Decoder:
        if not self._model.regresses:
            return super().make_decoder(profile)

        def regress(features: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            values = self._run(features, profile.model)
            strange = self._is_strange(features, np.zeros(len(features), int), profile.model)
            return values, strange | ~np.isfinite(values).all(axis=1)

        hop = profile.windowing.hop / profile.stream.rate
        return AxesDecoder(regress, self.axes(profile), hop, self.options.smoothing)

    def try_out(self, profile: Profile) -> None:
        if not self._model.regresses:
            super().try_out(profile)
        elif self._trial(profile.model).shape != (1, len(self.axes(profile))):
            raise ValueError("The model does not fit the axes.")

    @property
    def _bare(self) -> bool:
        return self._names == (SAMPLES,)

    def _extract(self, windows: np.ndarray) -> dict[str, np.ndarray]:
        return extract(windows, self._names, self.stream.rate, self.options.threshold)

    def _fit(self, statistics: np.ndarray, wanted: np.ndarray, groups: np.ndarray) -> Arrays:
        features = self.features(statistics, {}).astype(float)
        if self._model.standardised and features.shape[1] > _MOST_FEATURES:
            raise UserError(
                f"{self.options.features} gives {features.shape[1]} values a window, and "
                f"{self.options.model} takes {_MOST_FEATURES}. Use fewer features or channels."
            )
        spread = features.std(axis=0)
        varies = spread > 1e-6 * np.abs(features).max(axis=0)
        scale = varies / np.where(varies, spread, 1)
        model = {"centre": features.mean(axis=0), "scale": scale}
        members = [features[groups == group] for group in np.unique(groups)]
        # Rest varies very little, and would otherwise be rejected at the slightest tension.
        spreads = np.array([it.std(axis=0) for it in members])
        spreads = np.maximum(spreads, np.median(spreads, axis=0)) + 1e-3 * spread
        model["usual"] = np.array([it.mean(axis=0) for it in members], np.float32)
        model["tightness"] = (varies / np.where(varies, spreads, 1)).astype(np.float32)
        distances = _distances(features, groups, model)
        far = [np.quantile(distances[groups == group], 0.99) for group in np.unique(groups)]
        model["far"] = np.maximum(far, 1.0)
        return model | self._model.fit(self._inputs(features, model), wanted)

    def _inputs(self, features: np.ndarray, model: Arrays) -> np.ndarray:
        if self._model.standardised:
            return (features - model["centre"]) * model["scale"]
        return features

    def _run(self, features: np.ndarray, model: Arrays) -> np.ndarray:
        return self._model.run(self._inputs(features, model), model)

    def _is_strange(self, features: np.ndarray, groups: np.ndarray, model: Arrays) -> np.ndarray:
        limits = (self.options.novelty or np.inf) * model["far"][groups]
        return ~(_distances(features, groups, model) <= limits)

    def _trial(self, model: Arrays) -> np.ndarray:
        window = np.random.default_rng(0).normal(size=(1, self.stream.channels, self._window))
        return self._run(self.features(self.statistics(window), model), model)

    def _check_speed(self, model: Arrays) -> None:
        """In processor time, so that a busy machine refuses nothing."""
        times = []
        for _ in range(_TIMINGS):
            began = time.thread_time()
            self._trial(model)
            times.append(time.thread_time() - began)
        taken, hop = np.median(times), self.samples_in(self.options.hop) / self.stream.rate
        if taken > hop:
            raise UserError(
                f"One decision takes {1000 * taken:.1f} ms, but the next is due in "
                f"{1000 * hop:g} ms. Choose a smaller model, or a longer hop, such as "
                f"hop={2 * taken:.2g}."
            )

    def _as_the_file_says(self, untrained: Profile) -> Profile:
        path, data = self.options.model, onnx_model.read(self.options.model)
        if self._bare and onnx_model.input_shape(data)[-2:] == [self._window, self.stream.channels]:
            raise UserError(f"{path} takes (samples, channels). Export it with the channels first.")
        classes = onnx_model.classes_of(data) or untrained.classes
        if not self._model.regresses and (missing := set(classes) - set(untrained.classes)):
            raise UserError(
                f"{path} has the class {min(missing)!r}, which is not among "
                f"{', '.join(untrained.classes)}. Give a recording of each of its classes."
            )
        return replace(untrained, classes=classes, about=untrained.about | {"pretrained": True})


def _distances(features: np.ndarray, groups: np.ndarray, model: Arrays) -> np.ndarray:
    """From each window's class: the RMS over the features, in standard deviations."""
    offsets = (features - model["usual"][groups]) * model["tightness"][groups]
    return np.sqrt(np.square(offsets, dtype=float).mean(axis=1))
