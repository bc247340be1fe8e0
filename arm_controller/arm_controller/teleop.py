"""Steers an arm's tool in three dimensions, turns it, and works its gripper, from named axes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from arm_controller.controller import ArmController
from arm_controller.poses import limited, moved
from emg_runtime.errors import UserError
from emg_runtime.motions import strength_of
from emg_runtime.settings import setting

JAW, JAW_TRAVEL = "jaw", 0.04  # The gripper's joint, and metres from open to closed.
# Right, forward, up, the tool's turn about the vertical, and the gripper's closure.
_PAIRS = [("left", "right"), ("back", "forward"), ("down", "up")]
_PAIRS += [("turn_right", "turn_left"), ("open", "close")]
_WAYS = {
    way: sign * np.eye(len(_PAIRS))[place]
    for place, pair in enumerate(_PAIRS)
    for way, sign in zip(pair, (-1, 1), strict=True)
}
_LEAD_SECONDS = 1 / 6  # The controller goes to a pose this far ahead at the speed that is wanted.
_CLUTCHED = 0.3


@dataclass(frozen=True)
class TeleopSettings:
    moves: list[str] = setting(
        [
            *("flexion=left", "extension=right", "radial=forward", "ulnar=back"),
            *("pronation=down", "supination=up", "fist=close", "open=open"),
            *("three_fingers=turn_left", "pinch=turn_right"),
        ],
        f"GESTURE=WAY, where a way is one of {', '.join(_WAYS)}.",
    )
    speed: float = setting(0.15, "Of the tool, in m/s, for an axis of 1.", (0.001, 2))
    turn_speed: float = setting(0.8, "Of the tool, in rad/s, for an axis of 1.", (0.001, 4))
    grip_speed: float = setting(1.0, "Closures a second, for an axis of 1.", (0.01, 2.5))
    clutch: str = setting("", "While this gesture lasts, the tool turns as the armband does.")


def check_moves(settings: TeleopSettings) -> list[tuple[str, np.ndarray]]:
    pairs = [[it.strip() for it in pair.partition("=")[::2]] for pair in settings.moves]
    if unknown := [way for _, way in pairs if way not in _WAYS]:
        raise UserError(f"`moves` has the way {unknown[0]!r}. Use: {', '.join(_WAYS)}.")
    return [(gesture, _WAYS[way]) for gesture, way in pairs if gesture != settings.clutch]


class Teleop:
    """The arm's own controller keeps every limit of joints, speed and workspace."""

    def __init__(self, arm: ArmController, settings: TeleopSettings, closure: float = 0.0) -> None:
        self.arm, self.settings, self.closure = arm, settings, closure
        self._moves = check_moves(settings)
        self._offset: Rotation | None = None  # From the band to the tool, while clutched.

    def hold(self) -> None:
        self.arm.hold()
        self._offset = None

    def step(self, axes: Mapping[str, float], seconds: float, band: Rotation | None = None) -> None:
        """`band` is the armband's orientation, with z up; None if it is not known just now."""
        settings, arm = self.settings, self.arm
        wanted = np.zeros(len(_PAIRS))
        for gesture, way in self._moves:
            wanted += min(strength_of(gesture, axes), 1.0) * way
        self.closure = min(max(self.closure + wanted[4] * settings.grip_speed * seconds, 0.0), 1.0)
        shift = settings.speed * limited(wanted[:3], 1.0) @ arm.axes
        turn = settings.turn_speed * wanted[3] * arm.axes[2]
        goal = moved(arm.pose, _LEAD_SECONDS * np.concatenate([shift, turn]))
        if band is not None and strength_of(settings.clutch, axes) > _CLUTCHED:
            if self._offset is None:  # Taking the clutch moves nothing.
                self._offset = band.inv() * Rotation.from_matrix(arm.pose[:3, :3])
            goal[:3, :3] = (band * self._offset).as_matrix()
        else:
            self._offset = None
        if wanted[:4].any() or self._offset is not None:
            arm.follow_pose(goal, seconds)
        else:
            arm.hold()
