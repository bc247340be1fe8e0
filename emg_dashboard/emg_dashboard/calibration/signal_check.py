"""Which electrode to fix, from the quality of each channel and how it answers an effort."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emg_processing.quality.monitor import ADVICE

_ANSWERS, _CLEARLY = 1.5, 4.0  # Times a channel's level at rest.


class Finding(NamedTuple):
    kind: str  # good, warn, bad, or empty while the check goes on.
    text: str


class SignalCheck:
    def __init__(self) -> None:
        self._lowest = self._highest = np.empty(0)

    def update(self, states: Sequence[str], levels: Sequence[float]) -> list[Finding]:
        level = np.array(levels, float)
        if len(level) != len(self._lowest):
            self._lowest = self._highest = np.full(len(level), np.nan)
        # What a channel did while it was faulty proves nothing.
        well = np.array([state == "ok" for state in states], bool) & np.isfinite(level)
        self._lowest = np.where(well, np.fmin(self._lowest, level), np.nan)
        self._highest = np.where(well, np.fmax(self._highest, level), np.nan)
        if faults := [state for state in dict.fromkeys(states) if state != "ok"]:
            return [
                Finding("bad", f"{_named(np.array(states) == it)}: {it}. {ADVICE.get(it, '')}")
                for it in faults
            ]
        if 2 * np.sum(self._highest > _CLEARLY * self._lowest) < max(len(level), 1):
            return [Finding("", "Relax, then make a firm fist, then open your hand wide.")]
        if (silent := ~(self._highest > _ANSWERS * self._lowest)).any():
            advice = "Make a fist and open wide. If nothing changes, move it over a muscle."
            return [Finding("warn", f"{_named(silent)}: no answer to your effort yet. {advice}")]
        return [Finding("good", "Every electrode is clean and answers to your muscles.")]


def _named(chosen: np.ndarray) -> str:
    numbers = [str(channel + 1) for channel in np.flatnonzero(chosen)]
    return f"Electrode{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
