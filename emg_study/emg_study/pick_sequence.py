"""The timed motions of Meattini et al.: fetch, lift and lower, carry, release, go back."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from arm_controller.poses import length, moved, pose_error
from emg_runtime.safety.engagement import GESTURE, SLEEP, START, STOP
from grasp_fsm.machine import OPEN_BELOW
from synergy_controller.hand import Hand, Seat

WAIT, APPROACH, GRASP, LIFT, HOLD = "wait", "approach", "grasp", "lift", "hold"
LOWER, CARRY, RELEASE, RETURN = "lower", "carry", "release", "return"
LIFT_HEIGHT = 0.1
_STUCK_AFTER = 3.0  # Seconds of waiting for the arm.
_STAND_OFF = 0.13
_FARTHEST_BEHIND, _MOST_TURN_BEHIND = 0.1, 0.5  # m and rad.
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Layout:
    """In the frame of the carrier's base."""

    home: np.ndarray  # The flange's 4 × 4 pose.
    pick: np.ndarray  # Where a grasp's seat is brought.
    shift: np.ndarray  # From there to the release area.
    turn: float = 0.0  # rad about z. At 0, a hand that comes from the side heads along −y.


def arm_layout(home: np.ndarray) -> Layout:
    """Measured from where the arm starts, as its workspace is."""
    return Layout(home, home[:3, 3] + [0.0, -0.33, -0.14], np.array([-0.11, -0.21, 0.0]))


def pick_pose(seat: Seat, layout: Layout) -> np.ndarray:
    """The pose of a hand's root link that sets its seat upright at the layout's `pick`."""
    heading = np.array([np.sin(layout.turn), -np.cos(layout.turn), 0.0])
    sideways = np.cross(seat.up, seat.across)
    ahead = seat.approach - seat.up * (seat.approach @ seat.up)
    ahead = ahead / np.linalg.norm(ahead) if np.linalg.norm(ahead) > 0.1 else sideways
    ours = np.array([ahead, np.cross(seat.up, ahead), seat.up])
    pose = np.eye(4)
    pose[:3, :3] = np.array([heading, np.cross(_UP, heading), _UP]).T @ ours
    pose[:3, 3] = layout.pick - pose[:3, :3] @ seat.centre
    return pose


def shifted(pose: np.ndarray, way: np.ndarray) -> np.ndarray:
    result = pose.copy()
    result[:3, 3] += way
    return result


def legs_of(seat: Seat, layout: Layout) -> list[tuple[str, float, np.ndarray]]:
    """Each straight motion's step, seconds and last pose."""
    pick = pick_pose(seat, layout)
    place = shifted(pick, layout.shift)
    back = -_STAND_OFF * pick[:3, :3] @ seat.approach
    # It turns and rises above its home, where it can hit nothing.
    turned = shifted(pick, back)
    turned[:2, 3] = layout.home[:2, 3]
    return [
        (APPROACH, 2.5, turned),
        (APPROACH, 1.5, shifted(pick, back)),
        (APPROACH, 1.5, pick),
        (GRASP, 3.0, pick),
        (LIFT, 1.0, shifted(pick, LIFT_HEIGHT * _UP)),
        (HOLD, 1.5, shifted(pick, LIFT_HEIGHT * _UP)),
        (LOWER, 1.0, shifted(pick, 0.04 * _UP)),
        (CARRY, 2.0, shifted(place, 0.04 * _UP)),
        (CARRY, 0.5, place),
        (RELEASE, 2.5, place),
        (RETURN, 1.0, shifted(place, back)),
        (RETURN, 1.5, turned),
        (RETURN, 2.5, layout.home),
    ]


class PickSequence:
    """Runs once for each selection of a grasp with a layout, or each Start, in its own time.

    After a stop it stays where it is until a new gesture or a Start.
    """

    def __init__(self, hand: Hand, home: np.ndarray, layouts: Mapping[str, Layout]) -> None:
        self._seats, self.home, self.layouts = hand.seats, home, layouts
        self.step, self.grasp, self.pose = WAIT, "", home
        self._legs: list[tuple[str, float, np.ndarray]] = []
        self._start, self._elapsed, self._waited = home, 0.0, 0.0
        self.paused = self._wanted = False
        self._selected = ""

    def hear(self, kind: str) -> None:
        """Take an event of the engagement machine."""
        if kind in (STOP, SLEEP):
            self.paused, self._wanted = True, False
        elif kind in (GESTURE, START):
            self._wanted |= kind == START and not self._legs
            self.paused = False

    @property
    def problem(self) -> str:
        if self._waited <= _STUCK_AFTER:
            return ""
        return (
            f"The arm cannot follow the step {self.step!r} with the grasp {self.grasp}. "
            "Check that it is free to move, or start the arm in another posture."
        )

    def advance(self, grasp: str, sigma: float, seconds: float, flange: np.ndarray) -> None:
        """Move `pose` on, unless the flange is so far behind that it would cut a corner."""
        self._wanted = bool(grasp) and (self._wanted or not (self._selected or self.paused))
        self._selected = grasp
        if self.paused:
            return
        error = pose_error(self.pose, flange)
        if length(error[:3]) > _FARTHEST_BEHIND or length(error[3:]) > _MOST_TURN_BEHIND:
            self._waited += seconds
            return
        self._waited = 0.0
        if self._wanted and not self._legs and grasp in self.layouts and sigma < OPEN_BELOW:
            self._wanted, self.grasp, self._elapsed = False, grasp, 0.0
            self._legs = legs_of(self._seats[grasp], self.layouts[grasp])
        self._elapsed += seconds
        while self._legs and self._elapsed >= self._legs[0][1]:
            _, duration, self._start = self._legs.pop(0)
            self._elapsed -= duration
        if self._legs:
            self.step, duration, end = self._legs[0]
            self.pose = _between(self._start, end, self._elapsed / duration)
        else:
            self.step, self.pose = WAIT, self.home


def _between(start: np.ndarray, end: np.ndarray, share: float) -> np.ndarray:
    return moved(start, pose_error(end, start) * (1 - np.cos(np.pi * share)) / 2)
