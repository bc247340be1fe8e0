"""Noh et al.'s order: a movement chooses the grasp, then a second contraction sets its force."""

from dataclasses import dataclass
from typing import NamedTuple

from emg_runtime.errors import UserError
from emg_runtime.settings import setting

_LEVELS = ("low", "medium", "high")


@dataclass(frozen=True)
class ForceSettings:
    select: list[str] = setting(
        ["fist=cylindrical", "flexion=tripodal", "extension=parallel"],
        "Which movement chooses which grasp, as MOVEMENT=GRASP.",
    )
    release: str = setting("open", "The movement that lets go.")
    stiffness: list[float] = setting(
        [0.05, 0.25, 1.0], "ξ of the low, the medium and the high grip.", (0, 1)
    )
    decide_after: float = setting(
        1.0, "Seconds into a contraction at which it counts, unless it ends sooner.", (0.45, 10)
    )


class Grip(NamedTuple):
    grasp: str = ""  # Empty while selecting.
    level: str = ""  # Empty while the hand is open.
    sigma: float = 0.0
    xi: float = 0.0


class ForceSequence:
    """Each contraction counts once, so the movement that chose a grasp never also closes it."""

    def __init__(self, settings: ForceSettings | None = None) -> None:
        self.settings = settings = settings or ForceSettings()
        pairs = [[word.strip() for word in pair.split("=")] for pair in settings.select]
        if not pairs or any(len(pair) != 2 or not all(pair) for pair in pairs):
            raise UserError("`select` takes pairs of MOVEMENT=GRASP, such as fist=cylindrical.")
        if len(settings.stiffness) != len(_LEVELS):
            raise UserError("`stiffness` takes three values: low, medium and high.")
        self.grasps = {pair[0]: pair[1] for pair in pairs}
        self.grip = Grip()
        self._meaning, self._counted = ("", ""), False

    def hold(self) -> Grip:
        """The signal broke. What was under way is void, and the next one must start from rest."""
        self._meaning, self._counted = ("", ""), self._counted or any(self._meaning)
        return self.grip

    def step(self, movement: str, level: str, seconds: float) -> Grip:
        """`seconds` is how long the contraction has lasted, and 0 at rest."""
        if movement or level:
            self._meaning = (movement, level)
        due = not seconds or seconds >= self.settings.decide_after - 1e-6
        if due and any(self._meaning) and not self._counted:
            self.grip, self._counted = self._act(*self._meaning), True
        if not seconds:
            self._meaning, self._counted = ("", ""), False
        return self.grip

    def _act(self, movement: str, level: str) -> Grip:
        grasp, closed = self.grip.grasp, bool(self.grip.level)
        chosen = self.grasps.get(movement)
        if movement == self.settings.release:
            return Grip()
        # Without a taught co-contraction, the same movement again grips, at its effort's level.
        if grasp and level in _LEVELS and (not movement or chosen == grasp):
            return Grip(grasp, level, 1.0, self.settings.stiffness[_LEVELS.index(level)])
        return Grip(chosen) if chosen and not closed else self.grip
