"""Which grasp is active, how far it is closed, and when it may change."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from emg_processing.decoding.contract import method_of
from emg_processing.dsp.windows import FILLING
from emg_processing.profile import Profile
from emg_runtime.recording import is_rest
from emg_runtime.safety.engagement import Machine
from grasp_fsm import laws
from grasp_fsm.settings import PUBLISHED, SELECTING, GraspSettings
from grasp_fsm.spelling import spelled_as

OPEN_BELOW = 0.2  # The hand changes shape only while σ is under this.
_COCONTRACTION = 0.5  # With both drives over this, whatever the classifier says is ignored.
_ENDED_SECONDS = 0.15
_STIFFNESS_SECONDS = 0.2
_RELAXED = 0.1
_UNRECOGNISED_DWELLS = 2
_STEADY_SECONDS = 0.4  # A sure class that lasts this long moves σ, even if it is not accepted.
_FLICKER_SECONDS = 0.8
_MET = 0.03  # The wearer's σ or ξ has met the hand's.
_EASY_REACH = (0.1, 0.9)  # A hand that waits beyond these is met at them.


class Grasp(NamedTuple):
    state: str = SELECTING
    armed: bool = False  # The selecting gesture has ended, so the hand may close.
    sigma: float = 0.0
    xi: float = 0.0

    @property
    def closed(self) -> bool:
        return self.sigma >= OPEN_BELOW


@dataclass
class _Memory:
    selected_by: str = ""
    wish: str | None = None
    wished_for: int = 0
    confidence: float = laws.UNSURE  # In the best class, averaged while it lasts.
    best: str = ""
    best_for: float = 0.0  # Seconds.
    since_opening: float = _FLICKER_SECONDS  # Seconds since an opening was the best class.
    meant: str = ""  # The gesture that may move σ, once the decoder has been sure of it.
    since_meant: float = 0.0
    closure_waits: bool = False  # For the wearer's σ, under a position law.
    closure_offset: float = 0.0  # The wearer's σ less the hand's, while it waits.
    stiffness_waits: bool = False


class GraspMachine(Machine):
    """selecting → a grasp, held open → armed → selecting. Each arrow needs a dwell."""

    def __init__(self, settings: GraspSettings | None = None) -> None:
        super().__init__()
        self.settings = settings or GraspSettings()
        self.grasp = Grasp()
        self._selection = self.settings.selection()
        self._published = self.settings.law == PUBLISHED
        self._closing, self._opening = "fist", "open"
        self._knows_rest, self._has_profile = True, False
        self._now = _Memory()

    def follow_profile(self, profile: Profile) -> None:
        """Tell the machine which profile feeds it from now on."""
        self.settings = spelled_as(self.settings, profile.classes)
        self._selection = self.settings.selection()
        if self.settings.law == "auto":
            self._published = method_of(profile).position_law
        self._closing, self._opening = profile.drive_classes or ("", "")
        self._knows_rest = any(map(is_rest, profile.classes)) or not profile.drives
        self.engagement.use_wake(profile.wake)
        if self._has_profile:
            self.interrupt()
        self._has_profile = True

    def step(
        self,
        gesture: str,
        drives: Sequence[float],
        seconds: float,
        gap: bool = False,
        best: str | None = None,
        confidence: float = 1.0,
    ) -> Grasp:
        """Advance by one decision that stands for `seconds`.

        `gesture` is the accepted one, or empty. `best` is the class of this window alone, and
        `confidence` its `laws.sureness`.
        """
        flexor, extensor = drives
        if not math.isfinite(flexor + extensor + seconds + confidence) or seconds <= 0:
            return self.hold()
        self.hear(gesture)
        flexor, extensor = laws.clip(flexor), laws.clip(extensor)
        best, effort = gesture if best is None else best, max(flexor, extensor)
        if gap:
            self._restart_dwell()
        relaxed = is_rest(best) and gesture in ("", best)
        if not self._knows_rest and effort < _RELAXED:
            relaxed, gesture = True, ""
        cocontracting = min(flexor, extensor) > _COCONTRACTION
        if cocontracting:
            gesture = best = ""
        self._weigh(gesture, best, confidence, effort, seconds)
        commands = gesture in (*self._selection, *self._closers, *self._openers) and gesture != ""
        if not self.engagement.step(relaxed, commands, seconds):
            return self._restart_dwell()
        grasp = self._modulate(flexor, extensor, seconds)
        rate = laws.closure_rate(flexor, extensor, self.settings.deadband)
        now = self._now
        opening = rate < 0 and not cocontracting and now.since_opening < _FLICKER_SECONDS
        wish, dwell = self._wanted(grasp, gesture, effort, opening)
        now.wish, now.wished_for = wish, now.wished_for + 1 if wish == now.wish else 1
        # Two decisions at least, so that one wrong window moves nothing, however long it is.
        if wish and now.wished_for >= 2 and now.wished_for * seconds >= dwell - 1e-9:
            if grasp.state == SELECTING:
                now.selected_by, now.closure_waits, now.stiffness_waits = gesture, False, False
            grasp = Grasp(wish, armed=wish == grasp.state, xi=grasp.xi)
            self._restart_dwell()
        self.grasp = grasp
        return grasp

    def hold(self, doubt: str = FILLING, seconds: float = 0.0) -> Grasp:
        """A decision with doubt: nothing changes, and any dwell starts again."""
        self.engagement.doubt(seconds)
        if doubt != FILLING:
            self.lose_track()
        self._now.best = self._now.meant = ""
        return self._restart_dwell()

    def lose_track(self) -> None:
        now = self._now
        now.closure_waits, now.closure_offset, now.stiffness_waits = True, 0.0, True

    def resume(self, grasp: str, sigma: float, xi: float) -> None:
        same = grasp == self.grasp.state
        armed = bool(grasp) and (self.grasp.armed or sigma > 0 or not same)
        self.grasp = Grasp(grasp or SELECTING, armed, sigma, xi)
        if not same:
            self._now.selected_by = next(
                (g for g, it in self._selection.items() if it == grasp), ""
            )
        self.lose_track()

    def memory(self) -> Any:
        return [self.grasp, asdict(self._now)]

    def restore(self, memory: Any) -> None:
        self.grasp, self._now = Grasp(*memory[0]), _Memory(**memory[1])

    @property
    def _closers(self) -> list[str]:
        return [it for it in (self._closing, self._now.selected_by) if it]

    @property
    def _openers(self) -> list[str]:
        return [it for it in (self._opening, self.settings.release) if it]

    def _restart_dwell(self) -> Grasp:
        self._now.wish, self._now.wished_for = None, 0
        return self.grasp

    def _weigh(
        self, gesture: str, best: str, confidence: float, effort: float, seconds: float
    ) -> None:
        """A movement that was never taught often passes for an opening, but seldom surely."""
        now = self._now
        if best != now.best:
            now.best, now.best_for, now.confidence = best, 0.0, laws.UNSURE
        now.best_for += seconds
        now.since_opening = 0.0 if best in self._openers else now.since_opening + seconds
        now.confidence = laws.mean_confidence(now.confidence, confidence, seconds)
        lasts = gesture == best or (not gesture and now.best_for >= _STEADY_SECONDS)
        if lasts and now.confidence >= laws.needed_confidence(effort):
            now.meant = best
        now.since_meant = 0.0 if now.meant in (gesture, best) else now.since_meant + seconds
        if now.since_meant >= _FLICKER_SECONDS or gesture not in ("", now.meant):
            now.meant = ""

    def _modulate(self, flexor: float, extensor: float, seconds: float) -> Grasp:
        grasp, now = self.grasp, self._now
        xi = laws.stiffness(flexor, extensor)
        if not grasp.armed:
            sigma = 0.0
        elif self._published:
            sigma = self._once_met(laws.published_closure(flexor, extensor))
        else:
            rate = laws.closure_rate(flexor, extensor, self.settings.deadband)
            if now.meant in (self._closers if rate > 0 else self._openers) and not now.since_meant:
                sigma = laws.clip(grasp.sigma + self.settings.closing_speed * rate * seconds)
            else:
                sigma = grasp.sigma
        # A grip that went soft would let its object slip.
        now.stiffness_waits &= xi < grasp.xi - _MET and sigma == grasp.sigma
        if now.stiffness_waits:
            xi = grasp.xi
        elif not self._published:
            xi = grasp.xi + (xi - grasp.xi) * min(seconds / _STIFFNESS_SECONDS, 1.0)
        return grasp._replace(sigma=sigma, xi=xi)

    def _once_met(self, sigma: float) -> float:
        """The wearer's σ, or the hand's until that has met it."""
        now = self._now
        if now.closure_waits:
            place = min(max(self.grasp.sigma, _EASY_REACH[0]), _EASY_REACH[1])
            offset = sigma - place
            beyond = offset * (self.grasp.sigma - place) > 0
            crossed = offset * now.closure_offset < 0
            now.closure_waits = not (abs(offset) < _MET or beyond or crossed)
            now.closure_offset = offset
        return self.grasp.sigma if now.closure_waits else sigma

    def _wanted(
        self, grasp: Grasp, gesture: str, effort: float, opening: bool
    ) -> tuple[str | None, float]:
        """The state that this decision asks for, and the dwell that it needs."""
        if grasp.state == SELECTING:
            return self._selection.get(gesture), self.settings.select_dwell
        if not grasp.armed:
            # A rejected window proves nothing, unless the arm is at rest.
            ended = gesture != self._now.selected_by and (gesture or effort < _RELAXED)
            return grasp.state if ended else None, _ENDED_SECONDS
        if grasp.closed or self.grasp.closed:
            return None, 0.0
        if not gesture and opening:
            # An open hand that the decoder rejects must not trap its wearer.
            dwells = 1 if self._now.meant in self._openers else _UNRECOGNISED_DWELLS
            return SELECTING, dwells * self.settings.release_dwell
        return SELECTING if gesture == self.settings.release else None, self.settings.release_dwell
