"""What it takes to reach a target: with a cursor, or with a robot's palm. The start is (0, 0)."""

import numpy as np

from arm_controller.poses import length
from emg_study.reaching.targets import OBJECT_RADIUS, Target

REACHED, TIMEOUT, KNOCKED = "reached", "timeout", "knocked"
PALM_WIDTH, PALM_THICKNESS = 0.08, 0.024
_HALF = PALM_WIDTH / 2
_CONTACT = OBJECT_RADIUS + PALM_THICKNESS / 2
_STAND_MARGIN = 0.015  # An object that is pushed further falls off its stand.
_CLEARANCE = 0.025


class Arena:
    position = np.zeros(2)
    overshoots = 0
    dwelt = dwell = 0.0

    def begin(self, target: Target) -> None:
        self.place = target.place

    def judge(self, velocity: np.ndarray, seconds: float) -> str:
        """Advance a trial, and return its outcome once it has one."""
        raise NotImplementedError

    def end(self) -> None:
        """The trial is over."""

    def shortest(self) -> float:
        """The length of the shortest path from where the trial began."""
        raise NotImplementedError

    def aim(self) -> np.ndarray:
        """The next point on a clear way to the target."""
        return self.place


class Screen(Arena):
    """A square from -1 to 1. The cursor's centre must stay in the target for `dwell` seconds."""

    def __init__(self, speed: float, dwell: float = 0.0) -> None:
        self._speed, self.dwell = speed, dwell

    def begin(self, target: Target) -> None:
        super().begin(target)
        self._radius, self._inside, self.overshoots = target.width / 2, False, 0

    def judge(self, velocity: np.ndarray, seconds: float) -> str:
        self.position = np.clip(self.position + self._speed * seconds * velocity, -1, 1)
        was_inside, self._inside = self._inside, length(self.position - self.place) <= self._radius
        self.overshoots += was_inside and not self._inside
        self.dwelt = self.dwelt + seconds if was_inside and self._inside else 0.0
        return REACHED if self._inside and self.dwelt >= self.dwell - 1e-9 else ""

    def end(self) -> None:
        self.position, self.dwelt = np.zeros(2), 0.0

    def shortest(self) -> float:
        return length(self.place) - self._radius


class Table(Arena):
    """A flat hand and an upright cylinder, seen from above. The caller sets where the hand is.

    The palm faces forward, or back once turned. It must touch gently; the hand's edges and back
    push the object along its stand.
    """

    def __init__(self, topple_speed: float) -> None:
        self._topple_speed = topple_speed
        self.velocity = np.zeros(2)
        self.place = np.full(2, 100.0)  # No object stands in the way yet.

    def begin(self, target: Target) -> None:
        super().begin(target)
        self._stand, self._start = target.place, self.position
        self._facing = -1.0 if target.novel else 1.0

    def judge(self, velocity: np.ndarray, seconds: float) -> str:
        gap = self._gap(self.position)
        if (distance := length(gap)) >= _CONTACT:
            return ""
        if not distance or self.velocity @ gap / distance > self._topple_speed:
            return KNOCKED
        if not gap[0] and gap[1] * self._facing > 0:
            return REACHED
        self.place = self.place + gap * (_CONTACT / distance - 1)
        return KNOCKED if length(self.place - self._stand) > _STAND_MARGIN else ""

    def shortest(self) -> float:
        across, ahead = self._stand - self._start
        across, ahead = abs(across) - _HALF, ahead * self._facing
        if ahead >= _CONTACT:
            return float(np.hypot(max(across, 0), ahead - _CONTACT))
        # A tangent to the circle that the hand's nearer edge must keep out of, then round it.
        distance = max(np.hypot(across, ahead), _CONTACT)
        turn = np.arctan2(across, ahead) % (2 * np.pi) - np.arccos(_CONTACT / distance)
        return float(np.sqrt(distance**2 - _CONTACT**2) + _CONTACT * max(turn, 0))

    def aim(self) -> np.ndarray:
        across, ahead = self.place - self.position
        front = self.place[1] - self._facing * (_CONTACT + _CLEARANCE)
        if ahead * self._facing > _CONTACT:
            return self.place if abs(across) < 0.7 * _HALF else np.array([self.place[0], front])
        lane = self.place[0] - np.copysign(_HALF + _CONTACT + _CLEARANCE, across)
        beside = abs(across) > _HALF + _CONTACT + _CLEARANCE / 2
        return np.array([lane, front if beside else self.position[1]])

    def way_back(self) -> np.ndarray:
        """The next point on a way to the start that leaves the object standing."""
        (x, y), (object_x, object_y) = self.position, self.place
        way = self.position * np.linspace(0, 1, 12)[:, None]
        if min(length(self._gap(point)) for point in way) > _CONTACT + _CLEARANCE / 4:
            return np.zeros(2)
        side = np.copysign(1, -object_x)
        if side * (x - object_x) > _HALF + _CONTACT + _CLEARANCE / 2:
            return np.array([x, 0.0]) if abs(y) > _CLEARANCE / 4 else np.zeros(2)
        if abs(y - object_y) < _CONTACT + _CLEARANCE / 2:
            return np.array([x, object_y + np.copysign(_CONTACT + _CLEARANCE, y - object_y)])
        return np.array([object_x + side * (_HALF + _CONTACT + _CLEARANCE), y])

    def _gap(self, position: np.ndarray) -> np.ndarray:
        """From the nearest point of the hand's middle plane to the object's axis."""
        across, ahead = self.place - position
        return np.array([across - min(max(across, -_HALF), _HALF), ahead])
