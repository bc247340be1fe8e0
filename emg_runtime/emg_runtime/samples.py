"""Samples as the cores see them, with no ROS."""

from dataclasses import dataclass

import numpy as np

from emg_runtime.errors import UserError

LIVE, REPLAYED, SIMULATED = "live", "replayed", "simulated"
RAW, ENVELOPE = "raw", "envelope"
VOLTS_PER_UNIT = {"V": 1.0, "mV": 1e-3, "uV": 1e-6}
UNITS = (*VOLTS_PER_UNIT, "counts")
MAX_CHANNELS = 512
MIN_RATE, MAX_RATE = 1.0, 200_000.0


@dataclass(frozen=True)
class Stream:
    """What stays the same from block to block. An empty unit is unknown."""

    rate: float
    channels: int
    unit: str = ""
    kind: str = RAW

    def __post_init__(self) -> None:
        if not MIN_RATE <= self.rate <= MAX_RATE:
            raise UserError(
                f"A rate of {self.rate:g} Hz is outside {MIN_RATE:g} to {MAX_RATE:g} Hz. "
                "Give the samples per second of one channel with --rate."
            )
        if not 1 <= self.channels <= MAX_CHANNELS:
            raise UserError(
                f"The signal has {self.channels} channels; myoros takes 1 to {MAX_CHANNELS}. "
                "Choose some with --channels."
            )
        if self.unit and self.unit not in UNITS:
            raise UserError(f"The unit {self.unit!r} is unknown. Use one of {', '.join(UNITS)}.")
        if self.kind not in (RAW, ENVELOPE):
            raise UserError(f"The kind {self.kind!r} is unknown. Use {RAW} or {ENVELOPE}.")

    def __str__(self) -> str:
        unit = f" in {self.unit}" if self.unit else ""
        return f"{self.channels} {self.kind} channels at {self.rate:g} Hz{unit}"


@dataclass(frozen=True)
class Cue:
    """What the wearer is asked to do. An empty name means no label."""

    name: str = ""
    repetition: int = 0
    effort: float = 0.0
    purpose: str = ""


@dataclass(frozen=True)
class Block:
    """Consecutive samples, as float32 (samples, channels). EmgBlock.msg explains the flags."""

    samples: np.ndarray
    gap: bool = False
    late: bool = False
    lost: int = 0
    cue: Cue | None = None  # Holds from the first sample on.
