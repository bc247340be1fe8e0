"""A simulated forearm: muscles that fire noise, seen by a ring of electrodes."""

import re

import numpy as np
from scipy import signal

from emg_runtime.errors import UserError

# Each muscle's place round the forearm in degrees, and its depth as a share of the radius.
MUSCLES = {
    "flexor_digitorum_superficialis": (0, 0.25),
    "flexor_digitorum_profundus": (-35, 0.45),
    "flexor_carpi_ulnaris": (-70, 0.15),
    "extensor_carpi_ulnaris": (-135, 0.15),
    "extensor_digitorum": (180, 0.2),
    "extensor_carpi_radialis": (135, 0.15),
    "supinator": (110, 0.5),
    "flexor_pollicis_longus": (75, 0.4),
    "pronator_teres": (55, 0.2),
    "flexor_carpi_radialis": (30, 0.15),
}
# How much each gesture uses each muscle, in the order above.
GESTURES: dict[str, tuple[float, ...]] = {
    "neutral": (0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
    "fist": (1, 1, 0.45, 0.15, 0.1, 0.25, 0, 0.6, 0.05, 0.3),
    "open": (0.05, 0.05, 0.1, 0.5, 1, 0.4, 0.1, 0.05, 0, 0.05),
    "three_fingers": (0.45, 0.1, 0.05, 0.05, 0.25, 0.25, 0, 1, 0.05, 0.1),
    "pinch": (0.15, 0.6, 0.5, 0.3, 0.2, 0.05, 0, 0.35, 0, 0),
    "point": (0.3, 0.6, 0.1, 0.1, 0.6, 0.1, 0, 0.3, 0, 0),
    "flexion": (0.3, 0.2, 0.9, 0.05, 0, 0.05, 0, 0.1, 0.2, 1),
    "extension": (0, 0, 0.05, 0.8, 0.4, 1, 0.1, 0, 0, 0.05),
    "radial": (0.05, 0, 0, 0.05, 0.1, 0.9, 0.1, 0.3, 0.1, 0.7),
    "ulnar": (0.05, 0.1, 0.9, 1, 0.15, 0.05, 0, 0, 0, 0),
    "pronation": (0.05, 0.05, 0, 0.1, 0, 0.1, 0, 0.1, 1, 0.3),
    "supination": (0, 0, 0.05, 0.1, 0.1, 0.25, 1, 0.05, 0, 0),
}
_COCONTRACTION = np.maximum(GESTURES["fist"], GESTURES["open"])
GESTURES["cocontraction"] = tuple(_COCONTRACTION)
_MAXIMAL_VOLTS, _NOISE_VOLTS, _HUM_VOLTS, _OFFSET_VOLTS = 5e-4, 4e-6, 2e-5, 1e-3
_TONE = 0.015  # Activation at rest.
_ACTIVATION_SECONDS, _WANDER_SECONDS, _WANDER = 0.05, 0.7, 0.12


class Forearm:
    """The seed fixes the anatomy; each `take` of one seed has other noise. Samples are volts."""

    def __init__(
        self,
        rate: float,
        channels: int,
        mains: float = 50.0,
        seed: int = 0,
        take: int = 0,
        turn: float = 0.0,
    ) -> None:
        anatomy = np.random.default_rng(seed)
        self._random = np.random.default_rng([seed, take + 1])
        self._rate, self._mains, self._made = rate, mains, 0
        degrees, depths = np.array(list(MUSCLES.values())).T
        places = (1 - depths) * np.exp(1j * np.radians(degrees + anatomy.normal(0, 5, len(depths))))
        electrodes = np.exp(2j * np.pi * (np.arange(channels) / channels + turn / 360))
        pickup = 1 / (1 + (np.abs(places[:, None] - electrodes) / 0.4) ** 2)
        self._mixing = _MAXIMAL_VOLTS * pickup * anatomy.uniform(0.8, 1.2, channels)
        self._hum = _HUM_VOLTS * anatomy.uniform(0.3, 1, channels)
        self._offset = _OFFSET_VOLTS * anatomy.uniform(-1, 1, channels)
        band = [min(30, 0.15 * rate), min(180, 0.45 * rate)]
        b, a = signal.butter(2, band, "bandpass", fs=rate)
        self._firing = _Filter(b / np.sqrt(2 * (band[1] - band[0]) / rate), a)
        keep = np.exp(-1 / (_ACTIVATION_SECONDS * rate))
        self._activation = _Filter([1 - keep], [1, -keep])
        keep = np.exp(-1 / (_WANDER_SECONDS * rate))
        self._wander = _Filter([_WANDER * np.sqrt(1 - keep**2)], [1, -keep])

    def contract(self, count: int, gesture: str, effort: float, cocontraction: float) -> np.ndarray:
        """The next `count` samples while the wearer holds this gesture."""
        goal = effort * np.array(pattern_of(gesture)) + cocontraction * _COCONTRACTION
        muscles = len(MUSCLES)
        noise = self._random.standard_normal((count, 2 * muscles + len(self._hum)))
        activation = self._activation(np.tile(np.minimum(goal, 1), (count, 1))) + _TONE
        activation *= np.exp(self._wander(noise[:, :muscles]))
        firing = activation * self._firing(noise[:, muscles : 2 * muscles])
        phase = 2 * np.pi * self._mains / self._rate * np.arange(self._made, self._made + count)
        self._made += count
        floor = np.sin(phase)[:, None] * self._hum + _NOISE_VOLTS * noise[:, 2 * muscles :]
        return (firing @ self._mixing + floor + self._offset).astype(np.float32)


def pattern_of(gesture: str) -> tuple[float, ...]:
    """Gestures combine, each with an optional share of the effort: flexion+0.5*fist."""
    pattern = np.zeros(len(MUSCLES))
    for part in (gesture or "neutral").split("+"):
        share, _, name = part.rpartition("*")
        if name not in GESTURES or not re.fullmatch(r"|1(\.0*)?|0(\.[0-9]*)?", share):
            raise UserError(
                f"The simulated wearer cannot make {gesture!r}. It knows: {', '.join(GESTURES)}; "
                "and sums such as flexion+0.5*fist."
            )
        pattern = np.hypot(pattern, float(share or 1) * np.array(GESTURES[name]))
    return tuple(pattern)


class _Filter:
    """One filter for each muscle, continued from block to block."""

    def __init__(self, b: np.ndarray | list[float], a: np.ndarray | list[float]) -> None:
        self._b, self._a = b, a
        self._state = np.zeros((len(a) - 1, len(MUSCLES)))

    def __call__(self, block: np.ndarray) -> np.ndarray:
        result, self._state = signal.lfilter(self._b, self._a, block, axis=0, zi=self._state)
        return result
