"""Which axis a gesture moves, and which way. A name such as flexion+fist moves several."""

from collections.abc import Mapping

BEND, TILT, TURN, GRIP = "flexion_extension", "radial_ulnar", "pronation_supination", "fist"
FINGERS = ("thumb", "index", "middle", "ring", "little")
COCONTRACTION = "cocontraction"
# The gesture that makes an axis positive, and the one that makes it negative.
OPPOSITES = {
    BEND: ("flexion", "extension"),
    TILT: ("radial", "ulnar"),
    TURN: ("pronation", "supination"),
    GRIP: ("fist", "open"),
}
_DIRECTIONS = {
    gesture: (axis, sign)
    for axis, pair in OPPOSITES.items()
    for gesture, sign in zip(pair, (1.0, -1.0), strict=True)
}


def direction_of(gesture: str) -> dict[str, float]:
    """A gesture with no opposite has an axis of its own name.

    >>> direction_of("extension+pinch")
    {'flexion_extension': -1.0, 'pinch': 1.0}
    """
    return dict(_DIRECTIONS.get(it.casefold(), (it, 1.0)) for it in gesture.split("+") if it)


def strength_of(gesture: str, axes: Mapping[str, float]) -> float:
    """How far the axes go the way of a gesture."""
    ways = direction_of(gesture).items()
    return max(min((sign * axes.get(axis, 0.0) for axis, sign in ways), default=0.0), 0.0)


def gesture_for(axis: str, value: float) -> str:
    return OPPOSITES[axis][int(value < 0)] if axis in OPPOSITES else axis
