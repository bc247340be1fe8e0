"""How each gesture is described to the wearer, in words and as a picture of a right hand."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from emg_runtime.documents.urdf import rotation

# In millimetres: x towards the thumb, y along the fingers, z out of the palm.
_X, _Y, _Z = np.eye(3)
_KNUCKLES = np.array([(28, 86, 0), (9, 90, 0), (-10, 87, 0), (-28, 79, 0)])
_FINGER_LENGTHS = (80, 88, 82, 66)
_PHALANGES = (0.46, 0.3, 0.24)
_FANNED = (-13, -2, 9, 23)
_PALM = np.array([(17, 6, 0), (29, 38, 0), *_KNUCKLES, (-29, 40, 0), (-18, 6, 0)])
_THUMB_BASE = (18, 20, 5)
_SKIN, _WORKING, _EDGE, _ARROW = "#d9e8fb", "#ffc68a", "#1c3f6e", "#d96a00"

_STRAIGHT, _LOOSE, _BENT, _CLENCHED = (0, 0, 0), (18, 26, 14), (42, 52, 22), (82, 100, 55)
_THUMB_OUT = ((50, 44, 8), (70, 64, 8), (86, 78, 6))
_THUMB_BESIDE = ((42, 48, 12), (50, 74, 16), (52, 96, 18))
_THUMB_ACROSS = ((42, 42, 24), (30, 60, 50), (6, 62, 56))


@dataclass(frozen=True)
class _Pose:
    words: str
    fingers: tuple[tuple[int, int, int], ...] = (_STRAIGHT,) * 4  # Degrees at each joint.
    thumb: tuple[tuple[int, int, int], ...] = _THUMB_BESIDE
    fan: float = 0.2
    flexion: float = 0.0
    deviation: float = 0.0  # Towards the thumb.
    view: float = 15.0  # 0 shows the palm, and 90 the thumb's edge.
    arrow: str = ""  # An SVG path.
    working: tuple[int, ...] = ()  # Digits to pick out; the thumb is 0.


_POSES = {
    "neutral": _Pose("Let your hand and wrist go loose.", (_LOOSE,) * 4, fan=0.35, view=35),
    "open": _Pose("Open your hand and spread the fingers.", thumb=_THUMB_OUT, fan=1.0),
    "fist": _Pose("Close your hand into a fist.", (_CLENCHED,) * 4, _THUMB_ACROSS),
    "three_fingers": _Pose(
        "Press your thumb against the index and middle fingers.",
        ((42, 38, 26), (42, 36, 22), (4, 10, 6), _STRAIGHT),
        ((30, 30, 30), (30, 56, 58), (24, 92, 70)),
        fan=0.9,
        view=62,
        working=(0, 1, 2),
    ),
    "pinch": _Pose(
        "Press your thumb against the ring and little fingers.",
        (_STRAIGHT, _STRAIGHT, (70, 70, 30), (60, 70, 30)),
        ((30, 30, 26), (10, 36, 48), (-16, 52, 56)),
        fan=0.8,
        view=-12,
        working=(0, 3, 4),
    ),
    "point": _Pose("Point with your index finger.", (_STRAIGHT, *[_CLENCHED] * 3), _THUMB_ACROSS),
    "flexion": _Pose("Bend your wrist towards the palm.", flexion=48, view=45),
    "extension": _Pose("Bend your wrist back, away from the palm.", flexion=-48, view=58),
    "radial": _Pose("Tilt your hand sideways, towards the thumb.", deviation=25, view=0),
    "ulnar": _Pose("Tilt your hand sideways, towards the little finger.", deviation=-35, view=0),
    "pronation": _Pose(
        "Turn your forearm so that the palm faces down.",
        view=140,
        arrow="M-52 10Q0 46 52 10m-20 1l20-1-8 18",
    ),
    "supination": _Pose(
        "Turn your forearm so that the palm faces up.", arrow="M52 10Q0 46-52 10m20 1l-20-1 8 18"
    ),
    "cocontraction": _Pose(
        "Stiffen your wrist and fingers without moving them.",
        (_LOOSE,) * 4,
        fan=0.7,
        arrow="M-82 26h42m-13-12l13 12-13 12M82 26h-42m13-12l-13 12 13 12",
    ),
    "index": _Pose(
        "Bend your index finger once, briskly.", (_BENT, *[_STRAIGHT] * 3), view=45, working=(1,)
    ),
    "one_by_one": _Pose(
        "Close your fingers one after another.",
        (_STRAIGHT, _LOOSE, _BENT, _CLENCHED),
        fan=0.6,
        view=0,
    ),
    "all_fingers": _Pose("Close all your fingers once, briskly.", (_BENT,) * 4, view=45),
}


def spoken(name: str) -> str:
    return name.replace("_", " ").replace("cocontraction", "co-contraction")


def instruction(name: str) -> str:
    """Empty for a gesture of the user's own."""
    return _POSES[name].words if name in _POSES else ""


@cache
def picture(name: str) -> str:
    """SVG, which never holds the name. Empty for a gesture of the user's own."""
    if name not in _POSES:
        return ""
    pose = _POSES[name]
    view = _turn(_X, 14) @ _turn(_Y, -pose.view)
    wrist = view @ _turn(_Z, -pose.deviation) @ _turn(_X, pose.flexion)
    forearm, palm = np.array([(0, -4, 0), (0, -90, 0)]) @ view.T, _PALM @ wrist.T
    thumb = np.array([_THUMB_BASE, *pose.thumb]) @ wrist.T
    # The parts of one layer share an outline. The nearest layer is drawn last.
    body = _layer([(forearm, 50), (palm, 22), (np.array([palm[0], *thumb[:2], palm[1]]), 22)])
    digits = [thumb[1:]]
    for knuckle, length, fanned, bends in zip(
        _KNUCKLES, _FINGER_LENGTHS, _FANNED, pose.fingers, strict=True
    ):
        spread = _turn(_Z, pose.fan * fanned * (bends[0] < _BENT[0]))
        bones = [
            spread @ _turn(_X, angle) @ _Y * length * share
            for angle, share in zip(np.cumsum(bends), _PHALANGES, strict=True)
        ]
        digits.append(np.cumsum([knuckle, *bones], axis=0) @ wrist.T)
    paths = [
        _layer([(digit, 17 if number else 20)], _WORKING if number in pose.working else _SKIN)
        for number, digit in sorted(enumerate(digits), key=lambda it: it[1][1:, 2].mean())
    ]
    paths.insert(len(paths) if pose.view > 90 else 0, body)
    arrow = f'<path d="{pose.arrow}" stroke="{_ARROW}" stroke-width="6"/>' if pose.arrow else ""
    return (
        '<svg viewBox="-150 -200 300 255" fill="none" stroke-linecap="round" '
        f'stroke-linejoin="round" aria-hidden="true">{"".join(paths)}{arrow}</svg>'
    )


def _turn(axis: np.ndarray, degrees: float) -> np.ndarray:
    return rotation(axis, np.radians(degrees))


def _layer(parts: list[tuple[np.ndarray, int]], skin: str = _SKIN) -> str:
    def path(points: np.ndarray, colour: str, width: float) -> str:
        outline = "M" + "L".join(f"{x:.0f} {-y:.0f}" for x, y, _ in points)
        solid = len(points) == len(_PALM)
        fill = f'Z" fill="{colour}' if solid else ""
        return f'<path d="{outline}{fill}" stroke="{colour}" stroke-width="{width}"/>'

    edges = [path(points, _EDGE, width + 4.5) for points, width in parts]
    return "".join(edges + [path(points, skin, width) for points, width in parts])
