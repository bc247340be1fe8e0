"""Notices that most contractions are being rejected, as on a later day or with a moved band."""

from collections import deque

from emg_runtime.recording import is_rest

_SHORTEST, _ENDED = 0.4, 0.2  # Seconds: of a contraction, and of the rest that ends one.
_REMEMBERED, _FEWEST = 6, 4
_LONGEST = 5.0  # A rejection that never ends counts again after this long.


class Rejections:
    def __init__(self) -> None:
        self._missed: deque[bool] = deque(maxlen=_REMEMBERED)
        self._rejected = self._rested = 0.0
        self._accepted = False

    @property
    def mostly(self) -> bool:
        return sum(self._missed) >= _FEWEST

    def step(self, best: str, rejected: bool, accepted: str, seconds: float) -> None:
        """One decision. A contraction is whatever lies between two rests."""
        resting = is_rest(best) and not rejected
        self._rested = self._rested + seconds if resting else 0.0
        self._rejected += seconds * rejected
        self._accepted |= bool(accepted) and not is_rest(accepted)
        if self._rested >= _ENDED or self._rejected >= _LONGEST:
            if self._accepted or self._rejected >= _SHORTEST:
                self._missed.append(not self._accepted)
            self._rejected, self._accepted = 0.0, False
