"""From features to a velocity in a plane: by a decoder's own axes, or by its gestures."""

from dataclasses import dataclass, replace
from typing import Any, Protocol, runtime_checkable

import numpy as np

from emg_processing.decoding.axes import share_of
from emg_processing.decoding.contract import (
    RATE,
    Axis,
    Decoder,
    Verdict,
    axes_of,
    make_decoder,
    method_of,
)
from emg_processing.decoding.intention import cannot_rest, is_relaxed
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import direction_of, gesture_for, strength_of
from emg_runtime.safety.engagement import Machine
from emg_runtime.settings import setting

PLANE = ("x", "y")
_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}
_USUAL_GESTURES = {
    "left": ("flexion", "fist"),
    "right": ("extension", "open"),
    "up": ("radial", "supination", "three_fingers"),
    "down": ("ulnar", "pronation", "pinch"),
}
_STILL = np.zeros(2)
_RELAXED = 0.09  # A lower speed counts as rest.


@dataclass(frozen=True)
class SteeringSettings:
    map_seed: int = setting(0, "Draws a random map. 0 on four channels: the paper's.", (0, 2**31))
    weights: list[float] = setting(
        [0.0], "A map of your own: x for each channel, then y for each. One 0: none.", (-1e3, 1e3)
    )
    thresholds: str = setting(
        "auto",
        "auto: the profile's; else from rest at the start, but no lower than the paper's.",
        choices=("auto", "published", "rest"),
    )
    rest_seconds: float = setting(2.0, "How long rest is measured for.", (0.5, 60))
    moves: list[str] = setting(
        [], "For a gesture profile: GESTURE=left, right, up or down. Empty: the usual ones."
    )
    ramp: float = setting(0.8, "Seconds in which a held gesture reaches full speed.", (0, 10))

    def __post_init__(self) -> None:
        for pair in self.moves:
            if pair.partition("=")[2].strip() not in _DIRECTIONS:
                raise UserError(
                    f"velocity.moves has {pair!r}, but the directions are "
                    f"{', '.join(_DIRECTIONS)}. Write it like flexion=left."
                )


@runtime_checkable
class MapsEnvelopes(Protocol):
    """A decoder whose velocity is a map of envelopes, which the user may set."""

    weights: np.ndarray
    envelope: np.ndarray  # The newest.

    def use(self, settings: SteeringSettings) -> None: ...

    def memory(self) -> Any:
        """What it has measured of rest, as plain data."""

    def restore(self, memory: Any) -> None: ...


class Steering(Machine):
    """Features → a velocity, which is zero unless the wearer is engaged.

    Proportional axes move it the ways of their gestures, all at once. With gestures alone,
    speed grows while a gesture lasts, so a wrong decision moves little and a tap is precise.
    """

    def __init__(self, settings: SteeringSettings) -> None:
        super().__init__()
        self.settings = settings
        self.moves: dict[str, str] = {}
        self.verdict, self.velocity, self.doubt = Verdict(), _STILL, ""
        self.shares: dict[str, float] = {}  # Of the decoder's own axes. 0 unless engaged.
        self._rates: list[Axis] = []
        self._decoder: Decoder | None = None
        self._classes: tuple[str, ...] = ()
        self._gesture, self._speed = "", 0.0

    def follow_profile(self, profile: Profile) -> Decoder:
        if self._decoder:
            self.interrupt()
        self.engagement.use_wake(profile.wake)
        self._decoder, self._classes, self.moves = make_decoder(profile), profile.classes, {}
        if isinstance(self._decoder, MapsEnvelopes):
            self._decoder.use(self.settings)
        axes, self._rates = axes_of(profile), []
        if set(PLANE) <= set(axes):
            self._rates = [axes[name] for name in PLANE]
        else:
            rates = [it for it in method_of(profile).axes(profile) if it.kind == RATE]
            self.moves = _moves(_with_gestures_of(rates, profile), self.settings)
            if {it for name in self.moves for it in direction_of(name)} <= {
                it.name for it in rates
            }:
                self._rates = rates
            elif problem := cannot_rest(profile, self.moves):
                raise UserError(problem)
        return self._decoder

    def step(self, moment: Moment, features: np.ndarray, seconds: float) -> None:
        decoder = self._decoder
        self.verdict = verdict = decoder.process([moment], [features])[0] if decoder else Verdict()
        self.hear(verdict.accepted)
        self.doubt = moment.doubt or verdict.doubt
        shares = {it.name: share_of(it, verdict.axes.get(it.name, it.rest)) for it in self._rates}
        if self.moves and self._rates:
            ways = np.array([_DIRECTIONS[it] for it in self.moves.values()], float)
            velocity = np.array([strength_of(it, shares) for it in self.moves]) @ ways
            relaxed = bool(np.hypot(*velocity) < _RELAXED) and not verdict.rejected
        elif self.moves:
            velocity = self._by_gesture(verdict.accepted, moment.gap, seconds)
            heard = verdict.name, verdict.rejected, verdict.accepted
            relaxed = verdict.idle or is_relaxed(*heard, self._classes, self.moves)
        else:
            velocity = np.array([verdict.axes.get(name, 0.0) for name in PLANE])
            relaxed = bool(np.hypot(*velocity) < _RELAXED)
        self.velocity, self.shares = _STILL, dict.fromkeys(shares, 0.0)
        if self.doubt:
            self.engagement.doubt(seconds)
        elif self.engagement.step(relaxed, not relaxed and bool(velocity.any()), seconds):
            self.velocity, self.shares = velocity, shares

    def memory(self) -> Any:
        return self._decoder.memory() if isinstance(self._decoder, MapsEnvelopes) else None

    def restore(self, memory: Any) -> None:
        if isinstance(self._decoder, MapsEnvelopes):
            self._decoder.restore(memory)

    def _by_gesture(self, accepted: str, gap: bool, seconds: float) -> np.ndarray:
        lasts, growth = (
            accepted == self._gesture and not gap,
            seconds / max(self.settings.ramp, 1e-9),
        )
        self._gesture, self._speed = accepted, min(lasts * self._speed + growth, 1)
        return self._speed * np.array(_DIRECTIONS.get(self.moves.get(accepted, ""), _STILL), float)


def _with_gestures_of(rates: list[Axis], profile: Profile) -> Profile:
    """Axes that were learned from targets have gestures too, if no label named them."""
    ends = [gesture_for(it.name, end) for it in rates for end in (it.high, it.low) if end]
    return replace(profile, classes=tuple(dict.fromkeys([*profile.classes, *ends])))


def _moves(profile: Profile, settings: SteeringSettings) -> dict[str, str]:
    """The direction of each gesture that has one."""
    pairs = [pair.partition("=") for pair in settings.moves]
    moves = {gesture.strip(): way.strip() for gesture, _, way in pairs}
    for way, gestures in () if pairs else _USUAL_GESTURES.items():
        moves |= dict.fromkeys([it for it in gestures if it in profile.classes][:1], way)
    if not moves or set(moves) - set(profile.classes):
        raise UserError(
            f"Give directions (left, right, up, down) to the profile's classes "
            f"({', '.join(profile.classes)}): --set velocity.moves={profile.classes[-1]}=left,…"
        )
    return moves
