"""The `sim_bursts` source: a simulated wearer who makes one burst for each cue."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from emg_driver.formats import ReadOptions
from emg_driver.protocol import USUAL_EFFORT, Step, load_protocol
from emg_driver.sim.wearer import SimulatedWearer
from emg_driver.sources import block_size, parse_address
from emg_runtime.errors import UserError
from emg_runtime.parameters import convert
from emg_runtime.recording import Recording
from emg_runtime.samples import ENVELOPE, SIMULATED, Block, Cue, Stream
from emg_runtime.settings import setting

REST = "neutral"
# Seconds above the threshold, as published, and the shape over that time, which runs from 0 to 1.
SHAPES: dict[str, tuple[float, Callable[[np.ndarray], np.ndarray]]] = {
    "index": (0.5, lambda x: 1.75 * (np.exp(-3.2 * x) - np.exp(-18 * x)).clip(0)),
    "one_by_one": (1.42, lambda x: np.exp(-np.square((x - 0.5) / 0.3))),
    "all_fingers": (1.72, lambda x: 1 / (1 + np.square((x - 0.42) / 0.13))),
}
_PEAK_VOLTS, _REST_VOLTS, _RAW_GAIN = 0.3, 0.003, 1e-3  # At full effort, and at rest.
_RIPPLE, _RIPPLE_HERTZ = 0.025, 25.0
_LEAD_SECONDS, _FADE_SECONDS = 0.25, 0.1


@dataclass(frozen=True)
class BurstSettings:
    seed: int = setting(0, "Chooses the noise.", (0, 2**31))
    script: str = setting("bursts", "The protocol that the wearer repeats.")


class SimulatedBursts(SimulatedWearer):
    """One envelope at 75 Hz, unless the options ask for another rate, more channels or raw EMG."""

    def __init__(self, address: str = "", options: ReadOptions | None = None) -> None:
        options = options or ReadOptions()
        _, settings = parse_address("sim", address, BurstSettings, has_place=False)
        kind = options.kind or ENVELOPE
        usual, slowest = (75, 20) if kind == ENVELOPE else (1000, 200)
        rate = convert("--rate", options.rate or usual, 0.0, (slowest, 4000))
        channels = convert("--channels", options.channels or 1, 1, (1, 64))
        self.stream = Stream(rate, channels, "V", kind)
        self._seed, self._random = settings.seed, np.random.default_rng(settings.seed)
        self._steps = cycle(_load(settings.script))
        self._rows, self._cue = np.empty((0, channels), np.float32), Cue()
        self._wanted: Cue | None = None

    def steer(self, gesture: str, effort: float, cocontraction: float) -> None:
        """Make one burst, then rest. An empty gesture returns to the script."""
        _check(gesture)
        share = float(np.clip(np.nan_to_num(effort), 0, 1))
        if gesture != REST or not self._wanted:  # Relaxing does not take back a burst.
            self._wanted = Cue(gesture, effort=share) if gesture else None

    def read(self) -> Block:
        if not len(self._rows) or (self._wanted and self._cue.name == REST):
            if wanted := self._wanted:
                seconds = 1.5 * SHAPES[wanted.name][0] + 0.5 if wanted.name in SHAPES else 0.1
                step, self._wanted, self._cue = Step(wanted, seconds), Cue(REST), Cue()
            else:
                step = next(self._steps)
                self._cue = step.cue
            self._rows = self._make(step, self._random)
        count = block_size(self.stream)
        samples, self._rows = self._rows[:count], self._rows[count:]
        return Block(samples, cue=self._cue)

    def perform(self, protocol: str, take: int = 1) -> Recording:
        random, steps = np.random.default_rng([self._seed, take]), _load(protocol)
        pieces = [self._make(step, random) for step in steps]
        starts = np.cumsum([0, *map(len, pieces)]).tolist()
        cues = [(start, step.cue) for start, step in zip(starts, steps, strict=False)]
        samples = np.concatenate(pieces)
        return Recording("the simulated wearer", samples, self.stream, cues=cues, origin=SIMULATED)

    def _make(self, step: Step, random: np.random.Generator) -> np.ndarray:
        stream = self.stream
        time = np.arange(max(1, round(step.seconds * stream.rate))) / stream.rate
        level = np.full(len(time), _REST_VOLTS)
        if step.cue.name in SHAPES:
            seconds, shape = SHAPES[step.cue.name]
            x = (time - _LEAD_SECONDS) / (seconds * random.uniform(0.9, 1.1))
            fade = (np.minimum(time, time[-1] - time) / _FADE_SECONDS).clip(0, 1)
            peak = _PEAK_VOLTS * (step.cue.effort or USUAL_EFFORT) * random.uniform(0.75, 1.25)
            level += peak * fade * shape(x.clip(-1))
        if stream.kind == ENVELOPE:
            knots = np.arange(0, time[-1] + 1, 1 / _RIPPLE_HERTZ)
            ripples = random.normal(1, _RIPPLE, (stream.channels, len(knots)))
            noise = np.transpose([np.interp(time, knots, ripple) for ripple in ripples])
        else:
            noise = _RAW_GAIN * random.standard_normal((len(time), stream.channels))
        return (level[:, None] * noise).astype(np.float32)


def _load(protocol: str) -> list[Step]:
    steps = load_protocol(protocol)
    for step in steps:
        _check(step.cue.name)
    return steps


def _check(gesture: str) -> None:
    if gesture not in ("", REST, *SHAPES):
        raise UserError(
            f"This simulated wearer cannot make {gesture!r}. It knows: {', '.join(SHAPES)}, {REST}."
        )
