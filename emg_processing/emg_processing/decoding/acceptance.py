"""Decides, from one window's verdict after another, which gesture a robot may act on."""

import math

from emg_runtime.recording import is_rest

_DOUBTFUL, _SURE = 0.5, 0.88  # Confidences: no evidence, and enough for a window of 25 ms.
_SURE_SECONDS = 0.025
_MEMORY_SECONDS = 0.25  # Evidence fades.
_STEADY_SECONDS = 0.75  # A doubtful verdict is accepted if it lasts this long without a break.
_PATIENCE_SECONDS = 0.25  # A gesture outlasts contrary windows for this long.
# A hand that returns from a gesture passes through others, which then need more evidence.
_RETURN_SECONDS, _RETURN_EVIDENCE = 0.6, 8.0
_UNRESTED = 1 / 3  # That time runs this much slower until the arm is at rest.


class Acceptance:
    """A class is accepted once it has lasted `seconds`, with no window rejected."""

    def __init__(self, classes: tuple[str, ...], hop: float, seconds: float) -> None:
        self._classes = classes
        self._run_needed = self._patience = max(1, round(seconds / hop))
        self.clear()

    def clear(self) -> None:
        self._candidate = self._accepted = -1
        self._run = self._missed = 0

    def step(self, best: int, confidence: float, rejected: bool) -> str:
        """The accepted gesture after this window. Empty if there is none."""
        if best != self._candidate:
            self._candidate, self._run = best, 0
        self._missed = self._missed + 1 if rejected or best != self._accepted else 0
        if self._convinces(best, confidence, rejected):
            self._accepted, self._missed = best, 0
        elif self._missed >= self._patience:
            self._accepted = -1
        return self._classes[self._accepted] if self._accepted >= 0 else ""

    def _convinces(self, best: int, confidence: float, rejected: bool) -> bool:
        self._run = 0 if rejected else self._run + 1
        return self._run >= self._run_needed


class EvidenceAcceptance(Acceptance):
    """For a confidence that says how likely a verdict is right, and so counts as evidence: a clear
    gesture is accepted soon, and a doubtful one late."""

    def __init__(self, classes: tuple[str, ...], hop: float) -> None:
        super().__init__(classes, hop, 2 * hop)
        self._rests = [is_rest(name) for name in classes]
        self._weight = hop / _SURE_SECONDS / (_SURE - _DOUBTFUL) ** 4
        self._patience = max(2, round(_PATIENCE_SECONDS / hop))
        self._return, self._kept = _RETURN_SECONDS / hop, math.exp(-hop / _MEMORY_SECONDS)
        self._steady_needed = _STEADY_SECONDS / hop

    def clear(self) -> None:
        super().clear()
        self._left, self._steady = -1, 0
        self._evidence = self._returning = 0.0

    def _convinces(self, best: int, confidence: float, rejected: bool) -> bool:
        if not self._run:
            self._steady, self._evidence = 0, 0.0
        self._run += 1  # A rejected window may open a run, but is no evidence for it.
        return self._weigh(best, confidence, rejected) and self._run >= self._run_needed

    def _weigh(self, best: int, confidence: float, rejected: bool) -> bool:
        if self._accepted >= 0 and not self._rests[self._accepted]:
            self._left, self._returning = self._accepted, self._return
        elif self._returning > 0:
            self._returning -= 1 if self._accepted >= 0 else _UNRESTED
        if rejected:
            self._steady, self._evidence = 0, 0.0
            return False
        self._steady += 1
        evidence = self._weight * max(confidence - _DOUBTFUL, 0.0) ** 4
        self._evidence = self._kept * self._evidence + evidence
        wary = self._returning > 0 and best != self._left and not self._rests[best]
        needed = _RETURN_EVIDENCE if wary else 1.0
        return self._evidence >= needed or self._steady >= self._steady_needed
