"""Axes from a regressor: the windows that it learns from, and its decoder."""

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from emg_processing.decoding.contract import RATE, Axis, Decoder, Progress, Verdict, method_of
from emg_processing.dsp.windows import Moment, Windower, batch_size
from emg_processing.profile import Arrays, Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording, is_rest

_MOST_WINDOWS, _FEWEST_WINDOWS = 15_000, 20
_STRIDE_SECONDS = 0.05
_IDLE = 0.15  # Of an axis's range. Nearer to rest than this, the wearer is relaxed.


def read_targets(
    recordings: Sequence[Recording], profile: Profile, progress: Progress
) -> tuple[np.ndarray, np.ndarray, Arrays]:
    """Windows' statistics, the targets at their ends, and the arrays that describe the axes."""
    names = recordings[0].targets.names if recordings[0].targets else ()
    stride = max(_STRIDE_SECONDS * profile.stream.rate, sum(map(len, recordings)) / _MOST_WINDOWS)
    windowing = replace(profile.windowing, hop=max(1, round(stride)))
    statistics, wanted, resting = [], [], []
    for recording in recordings:
        if not recording.targets or recording.targets.names != names:
            raise UserError(
                f"A regressor needs the same targets in every recording, and {recording.name} "
                "lacks them. Give an .npz with `target` and `target_names`."
            )
        gain, first = profile.gain_for(recording.stream, recording.name), 0
        windower = Windower(profile.stream, windowing, gain)
        for block in recording.blocks(batch_size(profile.stream, windowing)):
            moments, windows = windower.process(block, first)
            first += len(block.samples)
            progress(len(block.samples))
            values = recording.targets_at(np.array([it.sample for it in moments if not it.doubt]))
            if (known := np.isfinite(values).all(axis=1)).any():
                statistics.append(method_of(profile).statistics(windows[known]))
                wanted.append(values[known])
                resting += [bool(block.cue and is_rest(block.cue.name))] * known.sum()
    if len(resting) < _FEWEST_WINDOWS:
        raise UserError(f"Only {len(resting)} windows have signal and targets. Record for longer.")
    targets, levels = np.concatenate(wanted).astype(float), np.concatenate(statistics)
    if not any(resting):  # The quietest windows stand for rest.
        loudness = levels[:, 0].mean(axis=1)
        resting = list(loudness <= np.quantile(loudness, 0.1))
    ranges = [targets.min(axis=0), targets.max(axis=0), np.median(targets[resting], axis=0)]
    text = np.frombuffer(json.dumps(names).encode(), np.uint8)
    return levels, targets, {"axis_names": text, "axis_ranges": np.array(ranges).T.copy()}


def stored_axes(model: Arrays, kind: str) -> tuple[Axis, ...]:
    names, ranges = json.loads(model["axis_names"].tobytes()), model["axis_ranges"].tolist()
    return tuple(
        Axis(str(name), "", low, high, rest, kind)
        for name, (low, high, rest) in zip(names, ranges, strict=True)
    )


class AxesDecoder(Decoder):
    """Smooths and bounds a regressor. On a rejected window a position stays, and a rate rests."""

    def __init__(
        self,
        regress: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]],
        axes: tuple[Axis, ...],
        hop: float,
        smoothing: float,
    ) -> None:
        self._regress, self._names = regress, [axis.name for axis in axes]
        self._low, self._high, self._rest = np.array([axis[2:5] for axis in axes]).T
        self._rates = np.array([axis.kind == RATE for axis in axes])
        self._share = -math.expm1(-hop / smoothing) if smoothing else 1.0
        self._values: np.ndarray | None = None

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        rows = [row for moment, row in zip(moments, features, strict=True) if not moment.doubt]
        results = zip(*self._regress(np.array(rows)), strict=True) if rows else iter(())
        verdicts = []
        for moment in moments:
            if moment.doubt or moment.gap:
                self._values = None
            verdicts.append(Verdict() if moment.doubt else self._step(*next(results)))
        return verdicts

    def _step(self, wanted: np.ndarray, rejected: bool) -> Verdict:
        if rejected:
            kept = self._rest if self._values is None else self._values
            values = np.where(self._rates, self._rest, kept)
        else:
            values = wanted.clip(self._low, self._high)
            if self._values is not None:
                values = self._values + self._share * (values - self._values)
        self._values = values
        near = np.abs(values - self._rest) <= _IDLE * (self._high - self._low)
        values = np.where(near & self._rates, self._rest, values)  # Else a robot would creep.
        return Verdict(
            confidence=float(not rejected),
            rejected=bool(rejected),
            axes=dict(zip(self._names, values.tolist(), strict=True)),
            idle=bool(near.all() and not rejected),
        )
