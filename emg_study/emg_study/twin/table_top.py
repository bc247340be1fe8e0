"""An arm with a hand in MuJoCo, over a table with a cube on it."""

from pathlib import Path

import numpy as np

from arm_controller.chain import Chain
from emg_study.pick_sequence import shifted
from emg_study.twin.hand_twin import HandTwin
from emg_study.twin.objects import Item
from emg_study.twin.placement import Solid
from synergy_controller.hand import Hand

CUBE = Item("cube", "box", (0.04, 0.04, 0.04), 0.1, "fist")
_TABLE = np.array([0.5, 0.6, 0.02])  # m.
_CUBE_FROM_HAND = np.array([0.06, -0.08, -0.12])


def table_top(hand: Hand, urdf: Path, chain: Chain, joints: np.ndarray) -> HandTwin:
    """The cube lies below and beside the place where the hand's first grasp takes an object."""
    seat = next((it.centre for it in hand.seats.values()), np.array([0, 0, 0.1]))
    place = (chain.forward(joints) @ [*seat, 1])[:3] + _CUBE_FROM_HAND
    cube = Solid("box", np.array(CUBE.size), shifted(np.eye(4), place))
    below = np.array([0, 0, -(cube.extent[2] + _TABLE[2]) / 2])
    twin = HandTwin(hand, urdf, joints)
    twin.furnish(CUBE, cube, [Solid("box", _TABLE, shifted(cube.pose, below))])
    return twin
