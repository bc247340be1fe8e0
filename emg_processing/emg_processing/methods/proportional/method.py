"""Several axes at once, in proportion to effort, by kernel ridge regression."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from emg_processing.adaptation.bank import Bank
from emg_processing.adaptation.result import Adaptation
from emg_processing.decoding.contract import (
    POSITION,
    RATE,
    Axis,
    BaseMethod,
    Decoder,
    Progress,
    Verdict,
)
from emg_processing.dsp.filters import HIGHPASS, MAINS
from emg_processing.dsp.windows import Moment, Windowing
from emg_processing.learning.examples import read_repetitions
from emg_processing.methods.proportional import examples, kernel, turning
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import FINGERS
from emg_runtime.recording import RESTING, Recording, is_rest
from emg_runtime.samples import RAW, RING, Stream
from emg_runtime.settings import setting

_MOST_PAIRED = 16  # Channels. Covariances grow with the square, so more give their powers alone.
_FLOOR, _ENVELOPE_FLOOR = 1e-3, 0.2  # Of the mean power, and of the mean amplitude.
# Seconds over which an envelope is averaged. A posture depends on what led to it; a rate must stop.
_SCALES = {POSITION: (0.07, 0.3, 1.0, 2.5), RATE: (0.03, 0.15)}
_MOST_WINDOWS = 8000
_FULL = 0.9  # Ridge regression falls short of its targets, so this much counts as all.
_NEIGHBOURS = 40  # Windows on each side that are too alike to tell how far a new one may lie.
_USUAL = 0.99
_SMOOTHING = {POSITION: 0.08, RATE: 0.05}  # Seconds.
_AFRESH = "A proportional profile adapts {}. Calibrate afresh: myoros train RECORDING -o PROFILE"
_MOVING = "moving"


class Fitting(NamedTuple):
    sharpness: float  # Of the kernel, per mean squared distance between windows.
    ridge: float
    margin: float  # Of the usual squared distance to a centre. Beyond it, a window is rejected.


# A real pair is only roughly the sum of its motions, so a model of sums must be looser.
_RECORDED, _SUMMED = Fitting(2.5, 0.2, 1.15), Fitting(0.5, 10.0, 3.2)
_GRADED = Fitting(1.0, 2.0, 2.0)  # Sums at many efforts need a sharper kernel.


@dataclass(frozen=True)
class ProportionalOptions:
    window: float = setting(0.26, "Seconds of raw EMG in one decision.", (0.05, 2))
    hop: float = setting(0.025, "Seconds from one decision to the next.", (0.005, 1))
    dead_band: float = setting(0.12, "The share of a rate's range that counts as rest.", (0, 0.8))
    centres: int = setting(700, "Windows that the model keeps. More are slower.", (20, 3000))
    tolerance: float = setting(1.0, "Less rejects more of what is unlike the taught.", (0.1, 10))
    together: int = setting(2, "Motions to combine, if each was only taught alone.", (1, 3))
    kind: str = setting(
        "auto",
        "What the targets are. auto: rates if they rest at zero and name no finger.",
        choices=("auto", RATE, POSITION),
    )


class Proportional(BaseMethod):
    Options = ProportionalOptions
    needs_labels = False
    detects_activity = spares_channels = True
    ndims: ClassVar = {"centres": 2, "weights": 2, "ranges": 2, "scales": 1, "names": 1}

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._raw = stream.kind == RAW
        self._paired = self._raw and stream.channels <= _MOST_PAIRED
        every = np.arange(stream.channels)
        # The two channels of each feature.
        self.pairs = np.triu_indices(stream.channels) if self._paired else (every, every)
        self._lengths = np.where(self.pairs[0] == self.pairs[1], 1, np.sqrt(2))
        self._floor = _FLOOR * np.eye(stream.channels)

    def windowing(self, mains: float | None, likely_mains: float) -> Windowing:
        seconds = self.options.window if self._raw else min(self.options.window, 0.1)
        window, hop = self.samples_in(seconds), self.samples_in(self.options.hop)
        if not self._raw:
            return Windowing(window, hop, window)
        notches = self.usable_notches((mains,) if mains else MAINS)
        return Windowing(window, hop, min(window, self.samples_in(0.2)), HIGHPASS, notches)

    def statistics(self, windows: np.ndarray) -> np.ndarray:
        """The channels' covariance, or each one's mean square."""
        if self._paired:
            return windows @ windows.swapaxes(1, 2) / windows.shape[-1]
        return np.square(windows).mean(axis=-1)

    def features(self, statistics: np.ndarray, model: Arrays) -> np.ndarray:
        scaled = statistics / model["power"].item()
        if not self._raw:
            return np.log(np.sqrt(scaled) + _ENVELOPE_FLOOR).astype(np.float32)
        if not self._paired:
            return np.log(scaled + _FLOOR).astype(np.float32)
        values, vectors = np.linalg.eigh(scaled + self._floor)
        logs = (vectors * np.log(np.maximum(values, _FLOOR))[:, None]) @ vectors.swapaxes(1, 2)
        return (logs[:, *self.pairs] * self._lengths).astype(np.float32)

    def without(self, channels: tuple[int, ...], model: Arrays) -> tuple[np.ndarray, np.ndarray]:
        """Which columns are left once these channels are zero, and the centres in them."""
        kept = ~np.isin(self.pairs, channels).any(axis=0)
        centres = model["centres"].astype(float)
        if self._paired:  # The logarithm of a part is no part of the logarithm.
            logs = np.zeros((len(centres), *self._floor.shape))
            logs[:, *self.pairs] = logs[:, *self.pairs[::-1]] = centres / self._lengths
            values, vectors = np.linalg.eigh(logs)
            whole = (vectors * np.exp(values)[:, None]) @ vectors.swapaxes(1, 2) - self._floor
            whole[:, list(channels)] = whole[:, :, list(channels)] = 0
            centres = self.features(whole, {"power": np.array(1.0)}).astype(float)
        kept = np.tile(kept, len(model["scales"]) or 1)
        return kept, centres[:, kept]

    def train(
        self,
        recordings: Sequence[Recording],
        untrained: Profile,
        drives: Sequence[str] | None,
        progress: Progress,
    ) -> Profile:
        found = dict.fromkeys(name for it in recordings for name in it.classes)
        if unknown := [it for it in untrained.classes if it not in found]:
            raise UserError(
                f"No recording has the class {unknown[0]!r}. They have: {', '.join(found)}."
            )
        names = examples.axis_names(recordings, untrained.classes)
        windows = examples.read_windows(recordings, untrained, names, progress)
        rows = np.flatnonzero(np.isfinite(windows.targets).all(axis=1))
        rows = rows[:: -(-len(rows) // _MOST_WINDOWS)]
        statistics, targets, labels = (windows[it][rows] for it in (0, 2, 3))
        powers = statistics.diagonal(axis1=1, axis2=2) if self._paired else statistics
        levels = np.sqrt(powers).mean(axis=1)
        resting = np.isin(labels, np.flatnonzero(list(map(is_rest, untrained.classes))))
        if not resting.any():
            resting = levels <= np.quantile(levels, 0.1)
        ranges, kind = self._ranges(names, targets, resting)
        classes = untrained.classes or (RESTING[0], _MOVING)
        shares = (targets - ranges[2]) / _reach(ranges)
        if not untrained.classes:
            labels = (np.abs(shares).max(axis=1) > self.options.dead_band).astype(int)
        model = {
            "power": np.array(np.square(levels.mean()) or 1.0),
            "names": np.frombuffer("\n".join(names).encode(), np.uint8),
            "ranges": ranges,
            "position": np.array(float(kind == POSITION)),
            "scales": np.array(() if self._raw else _SCALES[kind], float),
        }
        history = History(model["scales"], self.samples_in(examples.STRIDE_SECONDS), self.stream)
        every = zip(self.features(windows.statistics, model), windows.starts, strict=True)
        real = np.array([history(*it) for it in every])[rows]
        outputs = np.column_stack([shares, labels[:, None] == np.arange(len(classes))])
        members = outputs[:, len(names) :]
        sums = members.T @ real[:, : len(self._lengths)]
        model["means"] = sums / members.sum(axis=0).clip(1)[:, None]
        made, axes, fitting = [], len(names), _RECORDED
        if kind == RATE and not recordings[0].targets:
            quiet = statistics[resting].mean(axis=0)
            made.append(examples.at_other_efforts(statistics, outputs, axes, quiet))
        together = min(self.options.together, np.count_nonzero(shares.any(axis=0)))
        if kind == RATE and together > 1 and (shares != 0).sum(axis=1).max() == 1:
            singles, fitting = (made[0], _GRADED) if made else ((statistics, outputs), _SUMMED)
            made += [examples.combined(*singles, axes, it) for it in range(2, together + 1)]
        steady = len(model["scales"]) or 1
        inputs = np.concatenate(
            [real, *(np.tile(self.features(it, model), steady) for it, _ in made)]
        )
        outputs = np.concatenate([outputs, *(it for _, it in made)])
        return replace(
            untrained, classes=classes, model=model | self._fit(inputs, outputs, fitting)
        )

    def _ranges(
        self, names: Sequence[str], targets: np.ndarray, resting: np.ndarray
    ) -> tuple[np.ndarray, str]:
        """The lowest, highest and rest value of each axis, and their kind."""
        low, high, rest = targets.min(axis=0), targets.max(axis=0), np.median(targets[resting], 0)
        if (low == high).all():
            raise UserError("The targets never change. Record movements as well as rest.")
        at_zero, kind = np.abs(rest) <= 0.02 * (high - low), self.options.kind
        if kind == "auto":
            kind = RATE if at_zero.all() and not set(names) & set(FINGERS) else POSITION
        rest = np.where(at_zero, 0.0, rest)
        return np.array([np.minimum(low, rest), np.maximum(high, rest), rest]), kind

    def _fit(self, inputs: np.ndarray, outputs: np.ndarray, fitting: Fitting) -> Arrays:
        chosen = np.unique(np.linspace(0, len(inputs) - 1, self.options.centres).astype(int))
        centres = inputs[chosen].astype(np.float32)
        gamma = fitting.sharpness / max(2 * inputs.var(axis=0).sum(), 1e-9)
        probes = np.arange(0, len(inputs), len(inputs) // 1500 + 1)
        apart = kernel.distances(inputs[probes], centres)
        apart[np.abs(probes[:, None] - chosen) < min(_NEIGHBOURS, len(inputs) // 4)] = np.inf
        return {
            "centres": centres,
            "weights": kernel.fit(inputs, outputs, centres.astype(float), gamma, fitting.ridge),
            "gamma": np.array(gamma),
            "limit": np.array(
                self.options.tolerance * fitting.margin * np.quantile(apart.min(axis=1), _USUAL)
            ),
        }

    def transfer(self, recording: Recording, donor: Profile, names: Sequence[str]) -> Adaptation:
        if self.stream.channels < 3 or donor.stream.layout not in (RING, ""):
            raise UserError(_AFRESH.format("only when its electrodes lie in a ring"))
        if tuple(names) != donor.classes:
            raise UserError(_AFRESH.format("only with all its classes"))
        shown: dict[int, list[np.ndarray]] = {}
        for it in read_repetitions(recording, donor):
            if it.cue.name in donor.classes and not is_rest(it.cue.name):
                features = self.features(it.statistics.astype(float), donor.model)
                shown.setdefault(donor.classes.index(it.cue.name), []).append(features)
        if not shown:
            raise UserError(
                f"{recording.name} has no usable gesture of the profile's. Record 2 s of "
                f"{self.placing_gesture(donor)}, with its cue."
            )
        seen = {label: np.concatenate(it).mean(axis=0) for label, it in shown.items()}
        return turning.turned(donor, self.pairs, seen)

    def transfer_from_bank(
        self, recording: Recording, bank: Bank, names: Sequence[str]
    ) -> Adaptation:
        raise UserError(_AFRESH.format("only to its own wearer"))

    def placing_gesture(self, profile: Profile) -> str:
        """The one whose channels differ most."""
        levels = profile.model["means"][:, self.pairs[0] == self.pairs[1]]
        active = np.logical_not(list(map(is_rest, profile.classes)))
        return profile.classes[int((levels.std(axis=1) * active).argmax())]

    def make_decoder(self, profile: Profile) -> Decoder:
        return ProportionalDecoder(self, profile)

    def axes(self, profile: Profile) -> tuple[Axis, ...]:
        model = profile.model
        names = model["names"].tobytes().decode().split("\n")
        kind = POSITION if model["position"].item() else RATE
        ranges = zip(names, model["ranges"].T.tolist(), strict=True)
        return tuple(Axis(name, "", low, high, rest, kind) for name, (low, high, rest) in ranges)

    def try_out(self, profile: Profile) -> None:
        shape = (1, self.stream.channels, profile.windowing.window)
        features = self.features(self.statistics(np.ones(shape)), profile.model)
        verdict = self.make_decoder(profile).process([Moment(0, True, "")], list(features))[0]
        low, high, rest = profile.model["ranges"]
        positive = all((profile.model[it] > 0).all() for it in ("power", "gamma", "scales"))
        if not (
            positive
            and profile.model["means"].shape == (len(profile.classes), len(self._lengths))
            and len(verdict.scores) == len(profile.classes)
            and np.isfinite([*verdict.scores, *verdict.axes.values()]).all()
            and ((low <= rest) & (rest <= high)).all()
        ):
            raise ValueError("The arrays do not fit the header.")


class History:
    """Features, averaged over each of some time scales. With none, the features themselves."""

    def __init__(self, scales: np.ndarray, hop: int, stream: Stream) -> None:
        self._shares = 1 - np.exp(-hop / stream.rate / scales[:, None])
        self._means = np.empty(0)

    def __call__(self, features: np.ndarray, afresh: bool) -> np.ndarray:
        if not len(self._shares):
            return features.astype(float)
        if afresh:
            self._means = np.tile(features.astype(float), (len(self._shares), 1))
        self._means = self._means + self._shares * (features - self._means)
        return self._means.ravel()


class ProportionalDecoder(Decoder):
    """Unlike anything taught, a rate is at rest and a position stays."""

    def __init__(self, method: Proportional, profile: Profile) -> None:
        self._method, self._model, self._classes = method, profile.model, profile.classes
        self._names = [axis.name for axis in method.axes(profile)]
        self._low, self._high, self._rest = ranges = self._model["ranges"]
        self._reach, self._position = _reach(ranges), bool(self._model["position"].item())
        self._history = History(self._model["scales"], profile.windowing.hop, profile.stream)
        smoothing = _SMOOTHING[POSITION if self._position else RATE]
        self._follows = 1 - np.exp(-profile.windowing.hop / profile.stream.rate / smoothing)
        self._gamma, self._limit = self._model["gamma"].item(), self._model["limit"].item()
        centres = self._model["centres"].astype(float)
        self._whole = kernel.Regressor(centres, self._model["weights"], self._gamma)
        self._without = lru_cache(12)(self._refit)
        self._shares = np.zeros(len(self._names))
        self._dropped: tuple[int, ...] | None = None  # At the latest result. None: there was none.

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        return list(map(self._decide, moments, features))

    def _decide(self, moment: Moment, features: np.ndarray) -> Verdict:
        if moment.doubt:
            self._dropped = None
            return Verdict()
        afresh, self._dropped = moment.gap or moment.dropped != self._dropped, moment.dropped
        row, regressor = self._history(features, afresh), self._whole
        if moment.dropped:
            kept, regressor = self._without(moment.dropped)
            row = row[kept]
        outputs, distance = regressor(row)
        rejected, count = not distance <= self._limit, len(self._names)
        shares, band = outputs[:count], self._method.options.dead_band
        if afresh or (rejected and not self._position):
            self._shares = shares * (not rejected)
        elif not rejected:
            self._shares = self._shares + self._follows * (shares - self._shares)
        shares = self._shares
        if not self._position:
            shares = np.sign(shares) * np.maximum(np.abs(shares) - band, 0) / (_FULL - band)
        values = np.minimum(np.maximum(self._rest + self._reach * shares, self._low), self._high)
        scores = np.maximum(outputs[count:], 0)
        scores /= max(scores.sum(), 1.0)
        name = self._classes[best := int(scores.argmax())]
        accepted = name if not rejected and (is_rest(name) or shares.any()) else ""
        axes = dict(zip(self._names, values.tolist(), strict=True))
        return Verdict(name, scores.item(best), rejected, accepted, scores, axes)

    def _refit(self, channels: tuple[int, ...]) -> tuple[np.ndarray, kernel.Regressor]:
        """The other channels learn what all of them gave at the centres."""
        whole = self._model["centres"].astype(float)
        outputs = np.exp(-self._gamma * kernel.distances(whole, whole)) @ self._model["weights"]
        kept, centres = self._method.without(channels, self._model)
        weights = kernel.fit(centres, outputs, centres, self._gamma, _RECORDED.ridge)
        return kept, kernel.Regressor(centres, weights, self._gamma)


def _reach(ranges: np.ndarray) -> np.ndarray:
    """How far each axis goes from rest."""
    reach = np.abs(ranges[:2] - ranges[2]).max(axis=0)
    return np.where(reach > 0, reach, 1.0)
