"""From samples to a velocity in a plane: by the ison map, or by any decoder's gestures."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from emg_processing.methods import ison
from emg_processing.pipeline import Pipeline
from emg_processing.profile import Profile
from emg_processing.windows import Moment
from emg_runtime.errors import UserError
from emg_runtime.samples import Block, Stream
from emg_runtime.settings import setting

MEASURING_REST = "measuring rest; keep the arm relaxed"
_SETTLING_SECONDS = 0.3  # Of the notches and the envelope's filter.
_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, 1), "down": (0, -1)}
_USUAL_GESTURES = {
    "left": ("flexion", "fist"),
    "right": ("extension", "open"),
    "up": ("radial", "supination", "three_fingers"),
    "down": ("ulnar", "pronation", "pinch"),
}
_STILL, _NO_INPUTS = np.zeros(2), np.empty(0, np.float32)


@dataclass(frozen=True)
class SteeringSettings:
    map_seed: int = setting(0, "Draws a random map. 0 on four channels: the paper's.", (0, 2**31))
    weights: list[float] = setting(  # noqa: RUF009
        [0.0], "A map of your own: x for each channel, then y for each. One 0: none.", (-1e3, 1e3)
    )
    thresholds: str = setting(
        "auto",
        "auto: the profile's; else the paper's for raw EMG in volts; else from rest at the start.",
        choices=("auto", "published", "rest"),
    )
    rest_seconds: float = setting(2.0, "How long rest is measured for.", (0.5, 60))
    moves: list[str] = setting(  # noqa: RUF009
        [], "For a gesture profile: GESTURE=left, right, up or down. Empty: the usual ones."
    )
    ramp: float = setting(0.8, "Seconds in which a held gesture reaches full speed.", (0, 10))


class Heading(NamedTuple):
    moment: Moment
    velocity: np.ndarray  # Right and up, with no unit. Zero while there is doubt.
    inputs: np.ndarray  # The envelope, if the decoder has one.


class MapSteering:
    def __init__(self, stream: Stream, settings: SteeringSettings, profile: Profile | None = None):
        self._stream, self._envelope = stream, ison.Envelope(stream)
        self.hop, self.weights = self._envelope.hop, _weights(settings, stream.channels)
        self.scale = None if settings.thresholds == "rest" else ison.published_scale(stream)
        if settings.thresholds == "published" and not self.scale:
            raise UserError(
                f"The paper's threshold is in volts, but the source gives {stream}. State the unit "
                "with --unit, or pass --set velocity.thresholds=rest."
            )
        self.published = bool(self.scale)
        if profile and settings.thresholds == "auto":
            self.scale = ison.scale_of(profile, profile.gain_for(stream, "the source"))
            self.published = False
        self._rest: list[np.ndarray] = []
        self._settling = round(_SETTLING_SECONDS * stream.rate / self.hop)
        self._resting = max(round(settings.rest_seconds * stream.rate / self.hop), 1)

    def process(self, block: Block, first: int) -> list[Heading]:
        headings = []
        for moment, envelope in self._envelope.process(block, first):
            if not (self.scale or moment.doubt):
                self._measure(envelope)
                moment = moment._replace(doubt=MEASURING_REST)
            if self.scale and not moment.doubt:
                velocity = self.scale.velocity(self.weights, envelope)
                headings.append(Heading(moment, velocity, envelope))
            else:
                headings.append(Heading(moment, _STILL, _NO_INPUTS))
        return headings

    def _measure(self, envelope: np.ndarray) -> None:
        self._rest.append(envelope)
        if len(self._rest) >= self._settling + self._resting:
            self.scale = ison.scale_from_rest(np.array(self._rest[self._settling :]), self._stream)


class GestureSteering:
    """Speed grows while a gesture lasts, so a wrong decision moves little and a tap is precise."""

    def __init__(self, stream: Stream, settings: SteeringSettings, profile: Profile) -> None:
        parts = profile, stream, "the source"
        self._pipeline = profile.decoder.pipeline(*parts) or Pipeline(*parts)
        self.hop, self.moves = profile.windowing.hop, moves_for(profile, settings)
        self._growth = self.hop / stream.rate / max(settings.ramp, 1e-9)
        self._gesture, self._speed = "", 0.0

    def process(self, block: Block, first: int) -> list[Heading]:
        headings = []
        for decision in self._pipeline.process(block, first):
            moment = decision.moment
            gesture = "" if moment.doubt else decision.verdict.accepted
            lasts = gesture == self._gesture and not moment.gap
            self._gesture, self._speed = gesture, min(lasts * self._speed + self._growth, 1)
            direction = _DIRECTIONS.get(self.moves.get(gesture, ""), (0, 0))
            headings.append(Heading(moment, self._speed * np.array(direction, float), _NO_INPUTS))
        return headings


def make_steering(
    stream: Stream, settings: SteeringSettings, profile: Profile | None
) -> MapSteering | GestureSteering:
    if profile and not isinstance(profile.decoder, ison.Ison):
        return GestureSteering(stream, settings, profile)
    return MapSteering(stream, settings, profile)


def moves_for(profile: Profile, settings: SteeringSettings) -> dict[str, str]:
    """The direction of each gesture that has one."""
    pairs = [pair.partition("=") for pair in settings.moves]
    moves = {gesture.strip(): way.strip() for gesture, _, way in pairs}
    for way, gestures in () if pairs else _USUAL_GESTURES.items():
        moves |= dict.fromkeys([it for it in gestures if it in profile.classes][:1], way)
    if not moves or set(moves) - set(profile.classes) or set(moves.values()) - set(_DIRECTIONS):
        raise UserError(
            f"Give directions (left, right, up, down) to the profile's classes "
            f"({', '.join(profile.classes)}): --set velocity.moves={profile.classes[-1]}=left,…"
        )
    return moves


def _weights(settings: SteeringSettings, channels: int) -> np.ndarray:
    if settings.weights == [0.0]:
        return ison.make_map(channels, settings.map_seed)
    if len(settings.weights) != 2 * channels:
        raise UserError(
            f"`weights` has {len(settings.weights)} numbers, but {channels} channels need "
            f"{2 * channels}: x for each channel, then y for each."
        )
    return np.reshape(settings.weights, (2, channels))
