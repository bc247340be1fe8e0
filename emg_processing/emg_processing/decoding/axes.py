"""From any decoder to named axes, which rest unless the wearer is engaged."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emg_processing.decoding.contract import (
    POSITION,
    Axis,
    Decoder,
    Verdict,
    make_decoder,
    method_of,
)
from emg_processing.decoding.intention import cannot_rest, is_relaxed
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.motions import BEND, COCONTRACTION, FINGERS, TILT, direction_of
from emg_runtime.recording import is_rest
from emg_runtime.safety.engagement import Machine
from emg_runtime.settings import setting

_RELAXED = {False: 0.09, True: 0.25}  # Of the range from rest, for a rate and for a position.
_OF_THE_PLANE = {"x": (BEND, -1.0), "y": (TILT, 1.0)}


@dataclass(frozen=True)
class AxesSettings:
    follows: list[str] = setting([], "The axes that the robot has. A profile needs one of them.")
    switches: list[str] = setting(
        [], "For a decoder of one axis: those that it drives in turn. A co-contraction goes on."
    )
    ramp: float = setting(0.8, "Seconds in which a held gesture reaches full speed.", (0, 10))


def share_of(axis: Axis, value: float) -> float:
    """A rate from −1 to 1 with rest at 0, or a position from 0 to 1."""
    if axis.kind == POSITION:
        return (value - axis.low) / (axis.high - axis.low or 1.0)
    return (value - axis.rest) / (max(axis.high - axis.rest, axis.rest - axis.low) or 1.0)


class AxesMachine(Machine):
    """`values` are shares, as on emg/axes. Unless the wearer is engaged, rates are 0 and there
    are no positions. A decoder of gestures gives rates that grow while a gesture lasts."""

    def __init__(self, settings: AxesSettings) -> None:
        super().__init__()
        self.settings, self.verdict, self.doubt = settings, Verdict(), ""
        self.values: dict[str, float] = {}
        self._decoder: Decoder | None = None
        self._axes: tuple[Axis, ...] = ()
        self._names: list[str] = []
        self._switches: list[str] = []
        self._mode, self._gesture, self._speed = 0, "", 0.0

    def follow_profile(self, profile: Profile) -> Decoder:
        if self._decoder:
            self.interrupt()
        self._decoder, self._classes = make_decoder(profile), profile.classes
        follows, own = self.settings.follows, method_of(profile).axes(profile)
        # A robot takes a finger's axis for a position, and any other for a rate.
        self._axes = tuple(it for it in own if (it.kind == POSITION) == (it.name in FINGERS))
        names = [_OF_THE_PLANE.get(it.name, (it.name,))[0] for it in self._axes]
        self._commands = [
            name
            for name in profile.classes
            if not is_rest(name) and (not follows or set(direction_of(name)) <= set(follows))
        ]
        if not own:
            names = [it for name in self._commands for it in direction_of(name)]
            names = [it for it in names if it not in FINGERS]
            if problem := cannot_rest(profile, self._commands):
                raise UserError(problem)
        single = len(own) == 1 and COCONTRACTION in profile.classes
        self._names, self._switches = list(dict.fromkeys(names)), self.settings.switches * single
        if not (self._switches or set(names) & set(follows or names)):
            found = [f"{it.name} (a {it.kind})" for it in own] or profile.classes
            raise UserError(
                f"The robot follows {', '.join(follows)}, but the profile has {', '.join(found)}. "
                "Train with those gestures or targets. Only a finger's axis may be a position."
            )
        return self._decoder

    def step(self, moment: Moment, features: np.ndarray, seconds: float) -> None:
        decoder = self._decoder
        self.verdict = verdict = decoder.process([moment], [features])[0] if decoder else Verdict()
        self.doubt = moment.doubt or verdict.doubt or ("" if decoder else "there is no profile")
        self.hear(verdict.accepted)
        lasts = verdict.accepted == self._gesture and not moment.gap
        self._gesture = verdict.accepted
        values: dict[str, float] = {}
        engaged = False
        if self.doubt:
            self.engagement.doubt(seconds)
        else:
            read = self._by_axes(verdict) if self._axes else self._by_gesture(lasts, seconds)
            values, relaxed = read
            switching = bool(self._switches) and verdict.accepted == COCONTRACTION
            commands = switching or (not relaxed and any(values.values()))
            engaged = self.engagement.step(relaxed, commands, seconds)
            self._mode += engaged and switching and not lasts
        self.values = {it: 0.0 for it in self._names if it not in FINGERS}
        self.values |= values if engaged else {}
        if self._switches:
            driven = self._switches[self._mode % len(self._switches)]
            self.values = {driven: sum(self.values.values())}

    def memory(self) -> Any:
        return self._mode

    def restore(self, memory: Any) -> None:
        self._mode = int(memory)

    def _by_axes(self, verdict: Verdict) -> tuple[dict[str, float], bool]:
        values = {}
        relaxed = verdict.name != COCONTRACTION and not (verdict.rejected and verdict.name)
        for axis in self._axes:
            share = share_of(axis, verdict.axes.get(axis.name, axis.rest))
            relaxed &= abs(share - share_of(axis, axis.rest)) < _RELAXED[axis.kind == POSITION]
            name, sign = _OF_THE_PLANE.get(axis.name, (axis.name, 1.0))
            values[name] = min(max(sign * share, -1.0), 1.0)
        return values, relaxed

    def _by_gesture(self, lasts: bool, seconds: float) -> tuple[dict[str, float], bool]:
        verdict = self.verdict
        self._speed = min(lasts * self._speed + seconds / max(self.settings.ramp, 1e-9), 1.0)
        way = direction_of(verdict.accepted) if verdict.accepted in self._commands else {}
        heard = verdict.name, verdict.rejected, verdict.accepted
        relaxed = verdict.idle or is_relaxed(*heard, self._classes, self._commands)
        return {it: way.get(it, 0.0) * self._speed for it in self._names}, relaxed
