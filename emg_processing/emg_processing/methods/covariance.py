"""The default method: logarithms of the channels' covariances in three bands, then LDA."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from emg_processing.decoding.acceptance import Acceptance, EvidenceAcceptance
from emg_processing.decoding.classifier import Verdicts
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Windowing
from emg_processing.learning import discriminant
from emg_processing.methods import Method
from emg_processing.profile import Arrays, Examples
from emg_runtime.samples import ENVELOPE, Stream
from emg_runtime.settings import setting

_RMS_SECONDS = 0.2
_BANDS = 3  # The signal, its difference and its running sum.
_FLOOR = 1e-6  # Of the typical power. Keeps a silent channel's logarithm finite.
_ENVELOPE_FLOOR = 1e-2  # An envelope sensor rests near zero, where a logarithm is all noise.


@dataclass(frozen=True)
class CovarianceOptions:
    window: float = setting(0.26, "Seconds of signal in one decision.", (0.05, 2))
    hop: float = setting(0.025, "Seconds from one decision to the next.", (0.005, 1))


class Covariance(Method):
    Options = CovarianceOptions
    drops_channels = learns_onsets = True
    degrees = 2.0
    ndims: ClassVar = {"power": 0, "weights": 2, "bias": 1, "means": 2, "whitening": 2, "limits": 1}

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._raw = stream.kind != ENVELOPE
        # A lag of about 1 ms keeps the bands where they are, whatever the rate.
        self._lag = max(1, round(stream.rate / 1000))
        self._groups = _channel_groups(stream.channels)
        # Covariances within groups of channels lack the pairs that a turn would bring together.
        self.reorders = not self._raw or len(self._groups) == 1
        size = self._groups.shape[1]
        self._floor = _FLOOR * np.eye(size)
        self._upper, self._pairs = np.triu_indices(size), np.triu_indices(size, 1)

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        seconds = self.options.window, self.options.hop, min(_RMS_SECONDS, self.options.window)
        window, hop, rms_window = map(self.samples_in, seconds)
        if not self._raw:
            return Windowing(window, hop, rms_window)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, rms_window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """(windows, groups, 4, size, size): each band's covariance, then signal × difference.

        For an envelope, the mean square of each channel.
        """
        if not self._raw:
            return np.square(windows).mean(axis=-1)
        grouped, lag = windows[:, self._groups], self._lag
        length = grouped.shape[-1] - 3 * lag
        signal, *earlier = (grouped[..., it * lag :][..., :length] for it in (3, 2, 1, 0))
        difference, running = signal - earlier[0], signal + earlier[0] + earlier[1] + earlier[2]
        pairs = [
            (signal, signal),
            (difference, difference),
            (running, running),
            (signal, difference),
        ]
        products = np.array([one @ other.swapaxes(-1, -2) for one, other in pairs])
        return products.transpose(1, 2, 0, 3, 4) / length

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        """For every group in turn: first the log powers, then the matrix logarithms, then leads."""
        scaled = statistics * (1 / model["power"].item())
        if not self._raw:
            return np.log(scaled + _ENVELOPE_FLOOR).astype(np.float32)
        covariances, cross = scaled[:, :, :_BANDS] + self._floor, scaled[:, :, _BANDS]
        values, vectors = np.linalg.eigh(covariances)
        logs = np.log(np.maximum(values, _FLOOR))[..., None, :]
        logarithms = (vectors * logs) @ vectors.swapaxes(-1, -2)
        powers = covariances.diagonal(axis1=-2, axis2=-1)
        # Which of two electrodes sees a wave first: covariances alone cannot tell.
        spread = (powers[:, :, 0] * powers[:, :, 1]) ** 0.25
        leads = (cross - cross.swapaxes(-1, -2)) / (spread[..., None] * spread[..., None, :])
        parts = np.log(powers), logarithms[..., *self._upper], leads[..., *self._pairs]
        return np.concatenate([it.reshape(len(it), -1) for it in parts], axis=1, dtype=np.float32)

    def feature_order(self, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if not self._raw:
            return order, np.ones(len(order))
        size, bands = len(order), np.arange(_BANDS)[:, None]
        uppers, pairs = (_places(size, ends, order) for ends in (self._upper, self._pairs))
        powers = (bands * size + order).ravel()
        logarithms = len(powers) + (bands * len(uppers) + uppers).ravel()
        leads = len(powers) + len(logarithms) + pairs
        signs = np.sign(order[self._pairs[1]] - order[self._pairs[0]])
        unsigned = np.ones(len(powers) + len(logarithms))
        return np.concatenate([powers, logarithms, leads]), np.concatenate([unsigned, signs])

    def feature_groups(self) -> np.ndarray:
        if not self._raw:
            return np.zeros(self.stream.channels, int)
        groups, size = self._groups.shape
        counts = _BANDS * size, _BANDS * len(self._upper[0]), len(self._pairs[0])
        return np.concatenate([np.repeat(np.arange(groups), count) for count in counts])

    def scale_for(self, power: float) -> Arrays:
        return {"power": np.array(power or 1.0, dtype=float)}

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        if not self._raw:
            return np.sqrt(statistics)
        powers = np.empty((len(statistics), self.stream.channels))
        powers[:, self._groups] = statistics[:, :, 0].diagonal(axis1=-2, axis2=-1)
        return np.sqrt(np.abs(powers))

    def loudness(self, features: np.ndarray) -> np.ndarray:
        if self._raw:
            groups, size = self._groups.shape
            features = features[
                ..., (_BANDS * size * np.arange(groups)[:, None] + np.arange(size)).ravel()
            ]
        return np.log(np.exp(features, dtype=float).mean(axis=-1))

    def silenced(self, statistics: np.ndarray, channels: tuple[int, ...]) -> np.ndarray:
        if not self._raw:
            return statistics * ~np.isin(np.arange(self.stream.channels), channels)
        kept = ~np.isin(self._groups, channels)
        return statistics * (kept[:, None, :, None] & kept[:, None, None, :])

    def powers(self, statistics: np.ndarray) -> np.ndarray:
        if not (self._raw and self.reorders):
            return super().powers(statistics)
        return statistics[:, 0, :_BANDS].diagonal(axis1=-2, axis2=-1).astype(float)

    def reorder(self, statistics: np.ndarray, order: np.ndarray) -> np.ndarray:
        return statistics[..., order][..., order, :] if self._raw else statistics[..., order]

    def amplify(self, statistics: np.ndarray, gains: np.ndarray) -> np.ndarray:
        if not self._raw:
            return super().amplify(statistics, gains)
        if not self.reorders:
            return statistics * np.exp(2 * np.log(gains).mean())
        return statistics * gains[[0, 1, 2, 0], :, None] * gains[[0, 1, 2, 1], None, :]

    def fit(self, examples: Examples) -> Arrays:
        statistics = examples.statistics
        powers = statistics[:, :, 0].diagonal(axis1=-2, axis2=-1) if self._raw else statistics
        return self._fit(examples, self.scale_for(np.median(powers) or powers.mean()))

    def without(self, channels: tuple[int, ...], examples: Examples, model: Arrays) -> Arrays:
        scale = {"power": model["power"]}
        whole = ~np.asarray(np.isin(self._groups, channels).any(axis=1))
        # Leaving a few groups out is far quicker than fitting them anew.
        if self._raw and whole.mean() > 0.5:
            return scale | discriminant.marginal(model, whole[self.feature_groups()])
        statistics = self.silenced(examples.statistics, channels)
        return self._fit(replace(examples, statistics=statistics), scale)

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        return discriminant.classify(features, model)

    def make_acceptance(self, classes: tuple[str, ...], hop: float) -> Acceptance:
        return EvidenceAcceptance(classes, hop)

    def _fit(self, examples: Examples, scale: Arrays) -> Arrays:
        batches = np.array_split(examples.statistics, len(examples.statistics) // 256 + 1)
        features = np.concatenate([self.features(batch, scale) for batch in batches])
        # The same gesture, made harder, moves the features this way.
        harder = self.features(2 * batches[0], scale) - features[: len(batches[0])]
        return scale | discriminant.fit(features.astype(float), examples, harder.mean(axis=0))


def _channel_groups(channels: int) -> np.ndarray:
    """Features grow with the square of a group's size, so many channels go in small groups."""
    size = channels if channels <= 16 else 8 if channels <= 32 else 4
    starts = np.minimum(np.arange(0, channels, size), channels - size)
    return starts[:, None] + np.arange(size)


def _places(size: int, pairs: tuple[np.ndarray, ...], order: np.ndarray) -> np.ndarray:
    """For each pair of channels, the place among `pairs` of the two that it was before."""
    places = np.zeros((size, size), int)
    places[pairs] = places[pairs[::-1]] = np.arange(len(pairs[0]))
    return places[order[pairs[0]], order[pairs[1]]]
