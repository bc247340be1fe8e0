"""Samples as the cores see them, with no ROS."""

import re
from dataclasses import dataclass, field

import numpy as np

from emg_runtime.errors import UserError

LIVE, REPLAYED, SIMULATED = "live", "replayed", "simulated"
RAW, ENVELOPE = "raw", "envelope"
VOLTS_PER_UNIT = {"V": 1.0, "mV": 1e-3, "uV": 1e-6}
UNITS = (*VOLTS_PER_UNIT, "counts")
RING, LOOSE = "ring", "loose"
_LAYOUT = re.compile(r"|ring|loose|rings:([1-9]\d{0,2})|grid:([1-9]\d{0,2})x([1-9]\d{0,2})")
MAX_CHANNELS = 512
MIN_RATE, MAX_RATE = 1.0, 200_000.0


@dataclass(frozen=True)
class Stream:
    """What stays the same from block to block. An empty unit is unknown.

    `names` has one for each channel, or none. `layout` is `ring` (evenly spaced round the arm, in
    order), `rings:COUNT`, `grid:ROWSxCOLUMNS`, `loose`, or empty if it is not known. Two streams
    are equal if their blocks look alike, so these two do not count.

    >>> str(Stream(rate=200, channels=8, layout="ring"))
    '8 raw channels at 200 Hz'
    """

    rate: float
    channels: int
    unit: str = ""
    kind: str = RAW
    names: tuple[str, ...] = field(default=(), compare=False)
    layout: str = field(default="", compare=False)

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
        if self.names and len(self.names) != self.channels:
            raise UserError(f"There are {len(self.names)} names for {self.channels} channels.")
        found = _LAYOUT.fullmatch(self.layout)
        rings, rows, columns = (int(it or 0) for it in found.groups()) if found else (0, 0, 0)
        if (
            not found
            or (rings and self.channels % rings)
            or rows * columns not in (0, self.channels)
        ):
            raise UserError(
                f"The layout {self.layout!r} does not fit {self.channels} channels. Give --layout "
                "ring, loose, rings:COUNT or grid:ROWSxCOLUMNS."
            )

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
