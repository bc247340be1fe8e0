"""Which grasp is active, how far it is closed, and when it may change."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from grasp_fsm import laws
from grasp_fsm.settings import PUBLISHED, SELECTING, GraspSettings

OPEN_BELOW = 0.2  # The hand changes shape only while σ is under this.
_COCONTRACTION = 0.5  # With both drives over this, whatever the classifier says is ignored.
_ENDED_SECONDS = 0.15
_STIFFNESS_SECONDS = 0.2
_RELAXED = 0.1
_UNRECOGNISED_DWELLS = 2


class Grasp(NamedTuple):
    state: str = SELECTING
    armed: bool = False  # The selecting gesture has ended, so the hand may close.
    sigma: float = 0.0
    xi: float = 0.0

    @property
    def closed(self) -> bool:
        return self.sigma >= OPEN_BELOW


class GraspMachine:
    """selecting → a grasp, held open → armed → selecting. Each arrow needs a dwell."""

    def __init__(self, settings: GraspSettings | None = None) -> None:
        self.settings = settings or GraspSettings()
        self.grasp = Grasp()
        self._selection = self.settings.selection()
        self._published = self.settings.law == PUBLISHED
        self._selected_by = ""
        self._wish: str | None = None
        self._wished_for = 0

    def follow_method(self, method: str) -> None:
        """Tell the machine which decoder feeds it, for `law: auto`."""
        if self.settings.law == "auto":
            self._published = method == "meattini"

    def step(
        self, gesture: str, drives: Sequence[float], seconds: float, gap: bool = False
    ) -> Grasp:
        """Advance by one decision that stands for `seconds`. An empty gesture is none."""
        flexor, extensor = drives
        if not math.isfinite(flexor + extensor + seconds) or seconds <= 0:
            return self.hold()
        flexor, extensor = laws.clip(flexor), laws.clip(extensor)
        if gap:
            self.hold()
        cocontracting = min(flexor, extensor) > _COCONTRACTION
        if cocontracting:
            gesture = ""
        rate = laws.closure_rate(flexor, extensor, self.settings.deadband)
        opening = rate < 0 and not cocontracting
        grasp = self._modulate(flexor, extensor, seconds)
        wish, dwell = self._wanted(grasp, gesture, max(flexor, extensor), opening)
        self._wished_for = self._wished_for + 1 if wish == self._wish else 1
        self._wish = wish
        # Two decisions at least, so that one wrong window moves nothing, however long it is.
        if wish and self._wished_for >= 2 and self._wished_for * seconds >= dwell - 1e-9:
            if grasp.state == SELECTING:
                self._selected_by = gesture
            grasp = Grasp(wish, armed=wish == grasp.state, xi=grasp.xi)
            self.hold()
        self.grasp = grasp
        return grasp

    def hold(self) -> Grasp:
        """A decision with doubt: nothing changes, and any dwell starts again."""
        self._wish, self._wished_for = None, 0
        return self.grasp

    def _modulate(self, flexor: float, extensor: float, seconds: float) -> Grasp:
        now, settings = self.grasp, self.settings
        xi = laws.stiffness(flexor, extensor)
        if self._published:
            sigma = laws.published_closure(flexor, extensor)
        else:
            rate = settings.closing_speed * laws.closure_rate(flexor, extensor, settings.deadband)
            sigma = laws.clip(now.sigma + rate * seconds)
            xi = now.xi + (xi - now.xi) * min(seconds / _STIFFNESS_SECONDS, 1.0)
        return Grasp(now.state, now.armed, sigma if now.armed else 0.0, xi)

    def _wanted(
        self, grasp: Grasp, gesture: str, effort: float, opening: bool
    ) -> tuple[str | None, float]:
        """The state that this decision asks for, and the dwell that it needs."""
        if grasp.state == SELECTING:
            return self._selection.get(gesture), self.settings.select_dwell
        if not grasp.armed:
            # A rejected window proves nothing, unless the arm is at rest.
            ended = gesture != self._selected_by and (gesture or effort < _RELAXED)
            return grasp.state if ended else None, _ENDED_SECONDS
        if grasp.closed or self.grasp.closed:
            return None, 0.0
        if not gesture and opening:
            # An open hand that the decoder does not recognise must not trap its wearer.
            return SELECTING, _UNRECOGNISED_DWELLS * self.settings.release_dwell
        return SELECTING if gesture == self.settings.release else None, self.settings.release_dwell
