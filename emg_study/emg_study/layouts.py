"""Finds, for each grasp, a place for the object that an arm can fetch it from."""

from collections.abc import Iterator
from copy import copy
from itertools import product

import numpy as np

from arm_controller.controller import ArmController
from emg_study.pick_sequence import Layout, arm_layout, legs_of, pick_pose
from synergy_controller.hand import Hand, Seat

_TURNS = np.radians([0, 30, -30, 60, -60, 90, -90, 120, -120, 150, -150, 180])
# From the usual place of the object, in m. Nearer places come first.
_OFFSETS = sorted(
    product((0, 0.1, 0.2, -0.1), (0, 0.13, 0.26), (0, 0.1, -0.12)), key=np.linalg.norm
)
_SHORTER = 0.5  # Of the way to the release area, once the object has moved.


def find_layouts(hand: Hand, arm: ArmController) -> dict[str, Layout]:
    """The usual layout wherever the arm can follow it. A grasp with none is left out."""
    found = {
        grasp: next((it for it in _candidates(seat, arm.pose) if _can_fetch(arm, seat, it)), None)
        for grasp, seat in hand.seats.items()
    }
    return {grasp: layout for grasp, layout in found.items() if layout}


def _candidates(seat: Seat, home: np.ndarray) -> Iterator[Layout]:
    usual = arm_layout(home)
    for offset, turn in product(_OFFSETS, _TURNS):
        shift = usual.shift * (_SHORTER if any(offset) else 1.0)
        layout = Layout(home, usual.pick + offset, shift, turn)
        flange = pick_pose(seat, layout)
        outwards = flange[:2, 3] / (np.linalg.norm(flange[:2, 3]) or 1.0)
        if flange[:2, 2] @ outwards > -0.3:  # Or the hand would point back at its own arm.
            yield layout


def _can_fetch(arm: ArmController, seat: Seat, layout: Layout) -> bool:
    rehearsal = copy(arm)
    return all(rehearsal.rehearse(pose) for _, _, pose in legs_of(seat, layout))
