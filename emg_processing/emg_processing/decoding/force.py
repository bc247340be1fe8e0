"""What a decoder gives that also tells how hard the wearer grips."""

from typing import NamedTuple, Protocol, runtime_checkable

import numpy as np

from emg_processing.decoding.contract import NOTHING, POSITION, Axis, Verdict
from emg_processing.dsp.windows import Moment

LEVELS = ("low", "medium", "high")
NEWTONS = dict(zip(LEVELS, (0.98, 4.90, 19.6), strict=True))
FORCE = Axis("force", "N", 0.0, NEWTONS["high"], 0.0, POSITION)


class Reading(NamedTuple):
    """ForceLevel.msg explains the fields."""

    verdict: Verdict
    tension: np.ndarray = NOTHING
    seconds: float = 0.0
    movement: str = ""
    level: str = ""


@runtime_checkable
class ReadsForce(Protocol):
    threshold: float
    has_levels: bool

    def read(self, moment: Moment, rectified: np.ndarray) -> Reading: ...
