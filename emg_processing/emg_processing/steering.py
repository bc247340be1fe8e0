"""From features to a velocity in a plane: by the ison map, or by any decoder's gestures."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from emg_processing.intention import cannot_rest, is_relaxed
from emg_processing.methods import ison
from emg_processing.profile import Profile
from emg_processing.stages import GestureStage, Verdict, gesture_stage
from emg_processing.windows import Moment
from emg_runtime.engagement import Machine
from emg_runtime.errors import UserError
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
_STILL = np.zeros(2)
_HEADROOM = 1.5  # Over a threshold from a few seconds of rest, for the hours that follow.
_SLOW = 0.1  # Below it, the verdict is still.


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


class MapStage(GestureStage):
    """The ison map. Its verdict is the main direction; `velocity` and `envelope` are the newest."""

    def __init__(self, profile: Profile, settings: SteeringSettings | None = None) -> None:
        settings, stream = settings or SteeringSettings(), profile.stream
        self._stream, self._envelope = stream, ison.Envelope(stream)
        self.weights = _weights(settings, stream.channels)
        own = ison.scale_of(profile) if settings.thresholds == "auto" else None
        published = None if settings.thresholds == "rest" else ison.published_scale(stream)
        self.scale = own or (published if settings.thresholds == "published" else None)
        self._published = published
        if settings.thresholds == "published" and not published:
            raise UserError(
                f"The paper's threshold is in volts, but the source gives {stream}. State the unit "
                "with --unit, or pass --set velocity.thresholds=rest."
            )
        self.velocity, self.envelope, self.doubt = _STILL, np.empty(0, np.float32), ""
        self._rest: list[np.ndarray] = []
        ticks = stream.rate / profile.windowing.hop
        self._settling = round(_SETTLING_SECONDS * ticks)
        self._resting = max(round(settings.rest_seconds * ticks), 1)

    def process(self, moments: list[Moment], features: list[np.ndarray]) -> list[Verdict]:
        return list(map(self._step, moments, features))

    def _step(self, moment: Moment, features: np.ndarray) -> Verdict:
        self.envelope, self.velocity = self._envelope.step(moment, features), _STILL
        self.doubt = moment.doubt or ("" if self.scale else MEASURING_REST)
        if moment.doubt:
            return Verdict()
        if self.scale:
            self.velocity = self.scale.velocity(self.weights, self.envelope)
        else:
            self._measure(self.envelope)
        x, y = self.velocity.tolist()
        scores = np.array([1 - min((x * x + y * y) ** 0.5 / _SLOW, 1), x, y, -x, -y]).clip(0, 1)
        best = scores.argmax()
        return Verdict(ison.CLASSES[best], scores.item(best), False, ison.CLASSES[best], scores)

    def _measure(self, envelope: np.ndarray) -> None:
        self._rest.append(envelope)
        if len(self._rest) >= self._settling + self._resting:
            scale = ison.scale_from_rest(np.array(self._rest[self._settling :]), self._stream)
            if paper := self._published:
                thresholds = np.maximum(paper.thresholds, _HEADROOM * scale.thresholds)
                scale = ison.Scale(thresholds, paper.span)
            self.scale = scale


class Steering(Machine):
    """Features → a velocity, which is zero unless the wearer is engaged.

    Speed grows while a gesture lasts, so a wrong decision moves little and a tap is precise.
    """

    def __init__(self, settings: SteeringSettings) -> None:
        super().__init__()
        self.settings = settings
        self.moves: dict[str, str] = {}
        self.verdict, self.velocity, self.doubt = Verdict(), _STILL, ""
        self._stage: GestureStage | None = None
        self._classes: tuple[str, ...] = ()
        self._gesture, self._speed = "", 0.0

    def follow_profile(self, profile: Profile) -> GestureStage:
        if self._stage:
            self.interrupt()
        self._stage, self._classes, self.moves = gesture_stage(profile), profile.classes, {}
        if isinstance(self._stage, MapStage):
            self._stage = MapStage(profile, self.settings)
        else:
            self.moves = _moves(profile, self.settings)
            if problem := cannot_rest(profile, self.moves):
                raise UserError(problem)
        return self._stage

    def step(self, moment: Moment, features: np.ndarray, seconds: float) -> None:
        stage = self._stage
        self.verdict = verdict = stage.process([moment], [features])[0] if stage else Verdict()
        self.doubt = stage.doubt if isinstance(stage, MapStage) else moment.doubt
        if isinstance(stage, MapStage):
            velocity, relaxed = stage.velocity, verdict.name == ison.CLASSES[0]
        else:
            velocity = self._by_gesture(verdict.accepted, moment.gap, seconds)
            heard = verdict.name, verdict.rejected, verdict.accepted
            relaxed = verdict.idle or is_relaxed(*heard, self._classes, self.moves)
        self.velocity = _STILL
        if self.doubt:
            self.engagement.doubt(seconds)
        elif self.engagement.step(relaxed, not relaxed and bool(velocity.any()), seconds):
            self.velocity = velocity

    def memory(self) -> Any:
        scale = self._stage.scale if isinstance(self._stage, MapStage) else None
        return scale and [scale.thresholds.tolist(), scale.span]

    def restore(self, memory: Any) -> None:
        if memory and isinstance(self._stage, MapStage) and not self._stage.scale:
            self._stage.scale = ison.Scale(np.array(memory[0]), memory[1])

    def _by_gesture(self, accepted: str, gap: bool, seconds: float) -> np.ndarray:
        lasts, growth = (
            accepted == self._gesture and not gap,
            seconds / max(self.settings.ramp, 1e-9),
        )
        self._gesture, self._speed = accepted, min(lasts * self._speed + growth, 1)
        return self._speed * np.array(_DIRECTIONS.get(self.moves.get(accepted, ""), _STILL), float)


def _moves(profile: Profile, settings: SteeringSettings) -> dict[str, str]:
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
