"""The default method: logarithms of the channels' covariances in three bands, then LDA."""

import numpy as np

from emg_processing.filters import MAINS
from emg_processing.methods import HIGHPASS, Arrays, Examples, Method, Verdicts, discriminant
from emg_processing.windows import Windowing
from emg_runtime.samples import ENVELOPE, Stream

# What np.linalg.eigh calls, after checks that add a fifth to a live window's time.
_eigh = getattr(getattr(np.linalg, "_umath_linalg", None), "eigh_lo", np.linalg.eigh)

_WINDOW_SECONDS, _HOP_SECONDS, _RMS_SECONDS = 0.26, 0.025, 0.2
_BANDS = 3  # The signal, its difference and its running sum.
_FLOOR = 1e-6  # Of the typical power. Keeps a silent channel's logarithm finite.
_LEAST = np.array(_FLOOR)  # Quicker to compare with than a Python number.
_ENVELOPE_FLOOR = 1e-2  # An envelope sensor rests near zero, where a logarithm is all noise.
_BATCH_VALUES = 25_000  # The bands of more would not stay in cache.
_AXES = {"power": 0, "weights": 2, "bias": 1, "means": 2, "whitening": 2, "limits": 1}


class Covariance(Method):
    smoothing_seconds = 0.1
    drops_channels = True
    axes = _AXES

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        # A lag of about 1 ms keeps the bands where they are, whatever the rate.
        self._lag = max(1, round(stream.rate / 1000))
        self._groups = _channel_groups(stream.channels)
        size = self._groups.shape[1]
        # Shaped as one window's statistics: numpy is quicker if it need not broadcast.
        self._floors = np.zeros((1, len(self._groups), _BANDS + 1, size, size))
        self._floors[:, :, :_BANDS] = _FLOOR * np.eye(size)
        # Where each feature's ingredients lie in those.
        places = np.arange(self._floors.size).reshape(self._floors.shape[1:])
        powers = places[:, :_BANDS].diagonal(axis1=-2, axis2=-1)
        one, other = np.triu_indices(size, 1)
        spreads = [powers[:, band, ends] for band in (0, 1) for ends in (one, other)]
        pairs = [places[:, _BANDS, one, other], places[:, _BANDS, other, one], *spreads]
        self._powers, self._pairs = powers.ravel(), np.reshape(pairs, (len(pairs), -1))
        places = np.arange(powers.size * size).reshape(-1, size, size)
        self._upper = places[(slice(None), *np.triu_indices(size))].ravel()

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        lengths = [self.samples_in(it) for it in (_WINDOW_SECONDS, _HOP_SECONDS, _RMS_SECONDS)]
        window, hop, rms_window = lengths
        if self.stream.kind == ENVELOPE:
            return Windowing(window, hop, rms_window)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, rms_window, HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """(windows, groups, 4, size, size): each band's covariance, then signal × difference.

        For an envelope, the mean square of each channel.
        """
        if self.stream.kind == ENVELOPE:
            return np.square(windows).mean(axis=-1)
        if len(windows) > 1 and windows.size > _BATCH_VALUES:
            batches = np.array_split(windows, min(len(windows), windows.size // _BATCH_VALUES + 1))
            return np.concatenate([self.statistics(batch) for batch in batches])
        grouped = windows[:, None] if len(self._groups) == 1 else windows[:, self._groups]
        (count, groups, size, width), lag = grouped.shape, self._lag
        length = width - 3 * lag
        # Each band in one row, which numpy is quickest at. The products skip the joins.
        bands = np.empty((_BANDS, count, groups, size, width))
        bands[0] = grouped
        signal, difference, running = bands.reshape(_BANDS, -1)
        np.subtract(signal[lag:], signal[:-lag], difference[lag:])
        pairs = signal[lag:] + signal[:-lag]
        np.add(pairs[2 * lag :], pairs[: -2 * lag], running[3 * lag :])
        rows = bands[..., 3 * lag :].transpose(1, 2, 0, 3, 4)
        columns = rows.swapaxes(-1, -2)
        result = np.empty((count, groups, _BANDS + 1, size, size))
        np.matmul(rows, columns, result[:, :, :_BANDS])
        np.matmul(rows[:, :, 0], columns[:, :, 1], result[:, :, _BANDS])
        result *= 1 / length
        return result

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        scaled = statistics * (1 / model["power"].item())
        if self.stream.kind == ENVELOPE:
            return np.log(scaled + _ENVELOPE_FLOOR).astype(np.float32)
        scaled = scaled + self._floors
        values, vectors = _eigh(scaled[:, :, :_BANDS])
        logs = np.log(np.maximum(values, _LEAST))[..., None, :]
        logarithms = (vectors * logs) @ vectors.swapaxes(-1, -2)
        flat = scaled.reshape(len(scaled), -1)
        # Which of two electrodes sees a wave first: covariances alone cannot tell.
        pairs = flat.take(self._pairs, 1)
        leads = (pairs[:, 0] - pairs[:, 1]) * np.multiply.reduce(pairs[:, 2:], 1) ** -0.25
        upper = logarithms.reshape(len(scaled), -1).take(self._upper, 1)
        parts = np.log(flat.take(self._powers, 1)), upper, leads
        return np.concatenate(parts, axis=1, dtype=np.float32)

    def levels(self, statistics: np.ndarray) -> np.ndarray:
        if self.stream.kind == ENVELOPE:
            return np.sqrt(statistics)
        powers = np.empty((len(statistics), self.stream.channels))
        powers[:, self._groups] = statistics[:, :, 0].diagonal(axis1=-2, axis2=-1)
        return np.sqrt(np.abs(powers))

    def silence(self, statistics: np.ndarray, channels: tuple[int, ...]) -> np.ndarray:
        if self.stream.kind == ENVELOPE:
            return super().silence(statistics, channels)
        kept = ~np.isin(self._groups, channels)
        return statistics * (kept[:, None, :, None] & kept[:, None, None, :])

    def fit(self, examples: Examples) -> Arrays:
        statistics = examples.statistics
        raw = statistics.ndim > 2
        powers = statistics[:, :, 0].diagonal(axis1=-2, axis2=-1) if raw else statistics
        power = np.median(powers) or powers.mean() or 1.0
        return self.refit(examples, {"power": np.array(power, dtype=float)})

    def refit(self, examples: Examples, model: Arrays) -> Arrays:
        statistics, model = examples.statistics, {"power": model["power"]}
        batches = np.array_split(statistics, len(statistics) // 256 + 1)
        features = np.concatenate([self.features(batch, model) for batch in batches])
        # The same gesture, made harder, moves the features this way.
        harder = self.features(2 * batches[0], model) - features[: len(batches[0])]
        return model | discriminant.fit(features.astype(float), examples, harder.mean(axis=0))

    def classify(self, features: np.ndarray, model: Arrays) -> Verdicts:
        return discriminant.classify(features, model)


def _channel_groups(channels: int) -> np.ndarray:
    """Features grow with the square of a group's size, so many channels go in small groups."""
    size = channels if channels <= 16 else 8 if channels <= 32 else 4
    starts = np.minimum(np.arange(0, channels, size), channels - size)
    return starts[:, None] + np.arange(size)
