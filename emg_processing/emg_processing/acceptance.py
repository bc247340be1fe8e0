"""Decides, from one window's verdict after another, which gesture a robot may act on."""

import numpy as np

from emg_processing.profile import Profile


class Acceptance:
    def __init__(self, profile: Profile) -> None:
        self._classes = profile.classes
        seconds = profile.decoder.smoothing_seconds
        self._needed = max(1, round(seconds * profile.stream.rate / profile.windowing.hop))
        self.clear()

    def clear(self) -> None:
        self._candidate = self._accepted = ""
        self._run = self._missed = 0

    def step(self, scores: np.ndarray, rejected: bool) -> str:
        """The accepted gesture after this window. Empty if there is none."""
        candidate = "" if rejected else self._classes[scores.argmax()]
        self._run = self._run + 1 if candidate == self._candidate else 1
        self._candidate = candidate
        self._missed = 0 if candidate == self._accepted else self._missed + 1
        if self._run >= self._needed:
            self._accepted, self._missed = candidate, 0
        elif self._missed >= self._needed:
            self._accepted = ""
        return self._accepted
