"""The signal that an emulated sensor sends: the simulated wearer, or a recording in a loop."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import VOLTS_PER_UNIT, Stream
from emg_runtime.settings import setting

_HEADROOM = 0.8


@dataclass(frozen=True)
class SignalSettings:
    source: str = setting("sim", "sim, or replay:FILE.")
    rate: float = setting(0.0, "Hz. 0: the device's or the file's.", (0, 20_000))
    channels: str = setting("", "A count, or which of the file's. Empty: the usual.")


class Converter(NamedTuple):
    """An amplifier with its analogue-to-digital converter."""

    lowest: int
    highest: int
    counts_per_volt: float


class Performer:
    """Gives counts if there is a converter, and volts if there is none."""

    def __init__(
        self, settings: SignalSettings, rate: float, channels: int, converter: Converter | None
    ) -> None:
        kind, _, address = settings.source.partition(":")
        self._converter = converter
        self._wearer: SimulatedWearer | None = None
        if kind == "sim":
            shape = ReadOptions(settings.rate or rate, settings.channels or str(channels))
            self._wearer = SimulatedWearer(address, shape)
            self._recording = self._wearer.perform("meattini")
        elif kind == "replay" and address:
            shape = ReadOptions(settings.rate or None, settings.channels)
            self._recording = read_recording(address, shape)
        else:
            raise UserError(f"An emulator plays sim or replay:FILE, not {settings.source!r}.")
        self.stream: Stream = replace(self._recording.stream, unit="counts" if converter else "V")
        self._offset, self._gain = self._fit(self._recording.samples)
        self._ahead = self._recording.samples[:0]

    @property
    def limits(self) -> tuple[float, float]:
        return self._converter[:2] if self._converter else (-0.011, 0.011)

    def steer(self, gesture: str, effort: float, cocontraction: float) -> None:
        if not self._wearer:
            raise UserError("A recording cannot be steered. Play the simulated wearer instead.")
        self._wearer.steer(gesture, effort, cocontraction)

    def take(self, count: int) -> np.ndarray:
        while len(self._ahead) < count:
            more = self._wearer.read().samples if self._wearer else self._recording.samples
            self._ahead = np.concatenate([self._ahead, more])
        samples, self._ahead = self._ahead[:count], self._ahead[count:]
        return self._convert(samples)

    def calibration(self) -> Recording:
        """A recording as the emulator would send it, from which to train a profile."""
        samples = self._convert(self._recording.samples).astype(np.float32)
        return replace(self._recording, samples=samples, stream=self.stream)

    def _fit(self, samples: np.ndarray) -> tuple[np.ndarray | float, float]:
        """The offset to take off, and the gain."""
        samples = np.nan_to_num(samples, posinf=0, neginf=0)
        volts = VOLTS_PER_UNIT.get(self._recording.stream.unit)
        offset = np.median(samples, axis=0)
        low, high = self.limits
        if self._wearer and self._converter:
            return offset, self._converter.counts_per_volt
        if volts and not self._converter:
            return 0.0, volts
        whole = (samples == samples.round()).all()
        if self._converter and whole and low <= samples.min() and samples.max() <= high:
            return (low + high + 1) // 2, 1.0  # Such a device's own counts pass unchanged.
        peak = float(np.percentile(np.abs(samples - offset), 99.99)) or 1.0
        return offset, _HEADROOM * (high - low) / 2 / peak

    def _convert(self, samples: np.ndarray) -> np.ndarray:
        scaled = (samples.astype(float) - self._offset) * self._gain
        if not self._converter:
            return scaled
        low, high = self.limits
        return np.clip(np.nan_to_num(scaled).round() + (low + high + 1) // 2, low, high)
