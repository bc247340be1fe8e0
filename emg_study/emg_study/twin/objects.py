"""The nine objects of Table II in Meattini et al."""

from dataclasses import dataclass

CUP_CRUSHING_FORCE = 10.0  # N of grip. Ours: the paper gives none.


@dataclass(frozen=True)
class Item:
    name: str
    shape: str  # box (longest side first), cylinder (height, diameter) or sphere (diameter).
    size: tuple[float, ...]  # m.
    mass: float  # kg.
    gesture: str  # That selects its grasp.
    soft: bool = False
    crushing_force: float = 0.0  # 0: it cannot be crushed.


TABLE_II = {
    item.name: item
    for item in [
        Item("spray can", "cylinder", (0.155, 0.045), 0.255, "fist"),
        Item("bottle", "cylinder", (0.363, 0.096), 0.4, "fist"),
        Item("paper cup", "cylinder", (0.114, 0.061), 0.04, "fist", False, CUP_CRUSHING_FORCE),
        Item("rigid ball", "sphere", (0.073,), 0.23, "three_fingers"),
        Item("soft ball", "sphere", (0.073,), 0.18, "three_fingers", soft=True),
        Item("tape", "cylinder", (0.05, 0.084), 0.08, "three_fingers"),
        Item("small box", "box", (0.088, 0.054, 0.04), 0.19, "pinch"),
        Item("level", "box", (0.42, 0.05, 0.02), 0.24, "pinch"),
        Item("big box", "box", (0.38, 0.2, 0.06), 0.5, "pinch"),
    ]
}
