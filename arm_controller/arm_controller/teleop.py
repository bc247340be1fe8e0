"""Steers an arm's tool in three dimensions, and turns it, from named axes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from arm_controller.controller import ArmController
from arm_controller.poses import limited, moved
from emg_runtime.errors import UserError
from emg_runtime.motions import strength_of
from emg_runtime.settings import setting

# Right, forward, up, and the tool's turn about the vertical.
_PAIRS = [("left", "right"), ("back", "forward"), ("down", "up"), ("turn_right", "turn_left")]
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
            *("pronation=down", "supination=up"),
            *("three_fingers=turn_left", "pinch=turn_right"),
        ],
        f"GESTURE=WAY, where a way is one of {', '.join(_WAYS)}.",
    )
    speed: float = setting(0.15, "Of the tool, in m/s, for an axis of 1.", (0.001, 2))
    turn_speed: float = setting(0.8, "Of the tool, in rad/s, for an axis of 1.", (0.001, 4))
    clutch: str = setting("", "While this gesture lasts, the tool turns as the armband does.")


class Teleop:
    """The arm's own controller keeps every limit of joints, speed and workspace."""

    def __init__(self, settings: TeleopSettings) -> None:
        pairs = [[it.strip() for it in pair.partition("=")[::2]] for pair in settings.moves]
        if unknown := [way for _, way in pairs if way not in _WAYS]:
            raise UserError(f"`moves` has the way {unknown[0]!r}. Use: {', '.join(_WAYS)}.")
        self.settings = settings
        self._moves = [(name, _WAYS[way]) for name, way in pairs if name != settings.clutch]
        self._offset: Rotation | None = None  # From the band to the tool, while clutched.

    def declutch(self) -> None:
        self._offset = None

    def step(
        self,
        arm: ArmController,
        axes: Mapping[str, float],
        seconds: float,
        band: Rotation | None = None,
    ) -> None:
        """`band` is the armband's orientation, with z up; None if it is not known just now."""
        settings = self.settings
        wanted = np.zeros(len(_PAIRS))
        for gesture, way in self._moves:
            wanted += min(strength_of(gesture, axes), 1.0) * way
        shift = settings.speed * limited(wanted[:3], 1.0) @ arm.axes
        turn = settings.turn_speed * wanted[3] * arm.axes[2]
        goal = moved(arm.pose, _LEAD_SECONDS * np.concatenate([shift, turn]))
        if band is not None and strength_of(settings.clutch, axes) > _CLUTCHED:
            if self._offset is None:  # Taking the clutch moves nothing.
                self._offset = band.inv() * Rotation.from_matrix(arm.pose[:3, :3])
            goal[:3, :3] = (band * self._offset).as_matrix()
        else:
            self._offset = None
        if wanted.any() or self._offset is not None:
            arm.follow_pose(goal, seconds)
        else:
            arm.hold()
