"""Decisions as another program gets them: neutral, unless the wearer is engaged."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from emg_processing.decoding.contract import Axis, Decoder, axes_of, make_decoder
from emg_processing.decoding.intention import is_relaxed
from emg_processing.decoding.pipeline import Decision
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_runtime.recording import is_rest
from emg_runtime.safety.engagement import Machine

_RELAXED = 0.15  # Of the way from an axis's rest to its end.


class Offer(NamedTuple):
    """The defaults are neutral."""

    accepted: str = ""
    gesture: str = ""
    confidence: float = 0.0
    rejected: bool = False
    axes: Mapping[str, float] = {}


class Outlet(Machine):
    """Features → `offer`. `doubt` is why the latest moment has no result."""

    def __init__(self) -> None:
        super().__init__()
        self.offer, self.doubt = Offer(), ""
        self.classes: tuple[str, ...] = ()
        self.axes: dict[str, Axis] = {}
        self._profile: Profile | None = None
        self._decoder: Decoder | None = None

    def follow_profile(self, profile: Profile) -> None:
        if self._profile:
            self.interrupt()
        self._profile, self._decoder = profile, make_decoder(profile)
        self.classes, self.axes = profile.classes, axes_of(profile)
        self.engagement.use_wake(profile.wake)

    def is_ready(self, dropped: tuple[int, ...]) -> bool:
        return not self._decoder or self._decoder.is_ready(dropped)

    def step(self, moment: Moment, features: np.ndarray, rms: np.ndarray, seconds: float) -> None:
        self.offer, self.doubt = Offer(), moment.doubt
        if not (self._profile and self._decoder):
            return
        verdict, drives = self._decoder.process([moment], [features])[0], self._profile.drives
        self.doubt = moment.doubt or verdict.doubt
        if self.doubt:
            self.engagement.doubt(seconds)
            return
        self.hear(verdict.accepted)
        commands = [name for name in self.classes if not is_rest(name)]
        moving = any(abs(self._share(*it)) > _RELAXED for it in verdict.axes.items())
        if verdict.pending or (verdict.axes and not verdict.name):
            relaxed = verdict.idle or not (moving or (verdict.rejected and not verdict.pending))
        else:
            heard = verdict.name, verdict.rejected, verdict.accepted
            relaxed = verdict.idle or is_relaxed(*heard, self.classes, commands)
        if self.engagement.step(relaxed, moving or verdict.accepted in commands, seconds):
            axes = Decision(moment, verdict, drives(rms) if drives else (0.0, 0.0)).axes
            own = verdict.name, float(verdict.confidence), bool(verdict.rejected)
            self.offer = Offer(verdict.accepted, *own, axes)

    def as_json(self, offer: Offer) -> dict[str, Any]:
        """Every axis is there, in its own unit."""
        values = {name: float(offer.axes.get(name, it.rest)) for name, it in self.axes.items()}
        axes = {
            name: it if math.isfinite(it) else self.axes[name].rest for name, it in values.items()
        }
        return offer._asdict() | {"axes": axes}

    def as_joy(self, offer: Offer) -> tuple[list[float], list[int]]:
        """Axes from −1 to 1, and a button for each class. Rest is all zeros."""
        axes = [self._share(*it) for it in self.as_json(offer)["axes"].items()]
        return axes, [int(it == offer.accepted and not is_rest(it)) for it in self.classes]

    def _share(self, name: str, value: float) -> float:
        axis = self.axes[name]
        reach = max(axis.high - axis.rest, axis.rest - axis.low)
        return min(max((value - axis.rest) / (reach if 0 < reach < math.inf else 1), -1.0), 1.0)
