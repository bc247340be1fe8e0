"""A hand on a wrist. A posture is the wrist's turn, its bend and the hand's closure, in degrees."""

from collections.abc import Mapping

import numpy as np

from emg_runtime.motions import BEND, GRIP, TURN

AXES = (TURN, BEND, GRIP)
WRIST_JOINTS = ("wrist_turn", "wrist_bend")
LOW, HIGH = np.array([-90.0, -70.0, 0.0]), np.array([90.0, 70.0, 90.0])
START = np.array([0.0, 0.0, 45.0])


def rates_of(axes: Mapping[str, float]) -> np.ndarray:
    return np.clip([axes.get(name, 0.0) for name in AXES], -1, 1)


def moved(posture: np.ndarray, rates: np.ndarray, degrees: float) -> np.ndarray:
    """`degrees` is how far a rate of 1 goes."""
    return np.clip(posture + rates * degrees, LOW, HIGH)
