"""The `sim` source: a simulated wearer who follows a protocol, or whoever steers it."""

import math
from dataclasses import dataclass, replace
from itertools import cycle

import numpy as np

from emg_driver.formats import ReadOptions
from emg_driver.protocol import USUAL_EFFORT, Step, load_protocol
from emg_driver.sim.forearm import Forearm, pattern_of
from emg_driver.sources import Source, block_size, parse_address
from emg_runtime.parameters import convert
from emg_runtime.recording import Recording
from emg_runtime.samples import RING, SIMULATED, Block, Cue, Stream
from emg_runtime.settings import setting

_BLOCKS_AHEAD = 16  # Of a script. Making them together costs little more than making one.


@dataclass(frozen=True)
class WearerSettings:
    seed: int = setting(0, "Chooses the anatomy and the noise.", (0, 2**31))
    mains: float = setting(50.0, "Frequency of the hum, in Hz.", (50, 60))
    script: str = setting("grasps", "The protocol that the wearer repeats.")
    turn: float = setting(0.0, "Degrees that the band has turned since calibration.", (-360, 360))


class SimulatedWearer(Source):
    origin = SIMULATED

    def __init__(self, address: str = "", options: ReadOptions | None = None) -> None:
        options = options or ReadOptions()
        _, self._settings = parse_address("sim", address, WearerSettings, has_place=False)
        channels = convert("--channels", options.channels or 8, 8, (1, 64))
        rate = convert("--rate", 1000 if options.rate is None else options.rate, 0.0, (200, 4000))
        self.stream: Stream = Stream(rate, channels, "V", layout=options.layout or RING)
        self._forearm = self._new_forearm(take=0, turn=self._settings.turn)
        script = load_protocol(self._settings.script)
        for step in script:
            pattern_of(step.cue.name)
        # Not numbered: the next time round, each cue would pass for a redone repetition.
        self._script = cycle(replace(it, cue=replace(it.cue, repetition=0)) for it in script)
        self._step, self._left = script[0], 0
        self._ahead = np.empty((0, channels), np.float32)
        self._steered: tuple[str, float, float] | None = None

    def open(self) -> Stream:
        return self.stream

    def steer(self, gesture: str, effort: float, cocontraction: float) -> None:
        """Hold a gesture until told otherwise. An empty gesture returns to the script."""
        pattern_of(gesture)
        shares = np.clip(np.nan_to_num([effort, cocontraction]), 0, 1)
        self._steered = (gesture, shares[0], shares[1]) if gesture else None

    def read(self) -> Block:
        count = block_size(self.stream)
        if steered := self._steered:
            # Whoever steers gives the cues, as with a real wearer.
            return Block(self._forearm.contract(count, *steered))
        if not len(self._ahead):
            if self._left <= 0:
                self._step = next(self._script)
                self._left = math.ceil(self._step.seconds * self.stream.rate / count)
            blocks = min(self._left, _BLOCKS_AHEAD)
            self._left -= blocks
            self._ahead = _act(self._forearm, self._step, blocks * count)
        samples, self._ahead = self._ahead[:count], self._ahead[count:]
        return Block(samples, cue=self._step.cue)

    def perform(self, protocol: str, take: int = 1) -> Recording:
        """A labelled recording of the same wearer going through a protocol once."""
        forearm = self._new_forearm(take)
        variation = np.random.default_rng([self._settings.seed, take])
        pieces: list[np.ndarray] = []
        cues: list[tuple[int, Cue]] = []
        for step in load_protocol(protocol):
            cues.append((sum(map(len, pieces)), step.cue))
            count = max(1, round(step.seconds * self.stream.rate))
            pieces.append(_act(forearm, step, count, variation.uniform(0.75, 1.25)))
        samples = np.concatenate(pieces)
        return Recording("the simulated wearer", samples, self.stream, cues=cues, origin=SIMULATED)

    def _new_forearm(self, take: int, turn: float = 0.0) -> Forearm:
        stream, settings = self.stream, self._settings
        return Forearm(stream.rate, stream.channels, settings.mains, settings.seed, take, turn)


def _act(forearm: Forearm, step: Step, count: int, vigour: float = 1.0) -> np.ndarray:
    effort = vigour * (step.cue.effort or USUAL_EFFORT)
    return forearm.contract(count, step.cue.name, effort, step.cocontraction)
