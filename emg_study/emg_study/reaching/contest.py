"""Two players at the same targets: they start each trial together, and the faster one scores."""

from typing import Any

from emg_study.reaching.arenas import REACHED
from emg_study.reaching.task import DONE, REACH, READY, WAITING

_GONE_AFTER = 5.0  # Seconds of silence after which a player goes on alone.


class Contest:
    """Takes the rival's TaskState and both players' Trials. The caller passes in the time."""

    def __init__(self) -> None:
        self.rival: Any = None
        self.scores = [0, 0]  # This player's, then the rival's.
        self._heard_at = 0.0
        self._times: dict[tuple[int, int], dict[int, float]] = {}

    def restart(self) -> None:
        self.scores, self._times = [0, 0], {}

    def hear(self, state: Any, now: float) -> None:
        self.rival, self._heard_at = state, now

    def gone(self, now: float) -> bool:
        return self.rival is not None and now - self._heard_at > _GONE_AFTER

    def may_go_on(self, own: tuple[int, int] | None, now: float) -> bool:
        """To the trial `own`, as set and number; or, for None, to the end of the run."""
        rival = self.rival
        if rival is None or rival.phase == DONE or self.gone(now):
            return rival is not None
        if rival.phase == READY:  # It has yet to start, or has ended already.
            return own is None or own != (rival.set, rival.trial)
        at = rival.set, rival.trial
        return own is not None and (at > own or (at == own and rival.phase in (WAITING, REACH)))

    def note(self, trial: Any, own: bool) -> None:
        times = self._times.setdefault((trial.set, trial.trial), {})
        times[not own] = trial.seconds if trial.outcome == REACHED else float("inf")
        if len(times) == 2:
            del self._times[trial.set, trial.trial]
            if times[0] != times[1]:
                self.scores[times[1] < times[0]] += 1
