"""Noh et al.'s order: a movement chooses the grasp, then a second contraction sets its force."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from emg_processing.decoding.force import LEVELS
from emg_runtime.errors import UserError
from emg_runtime.safety.engagement import Machine
from emg_runtime.settings import setting
from grasp_fsm.machine import OPEN_BELOW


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


class ForceSequence(Machine):
    """Each contraction counts once, so the movement that chose a grasp never also closes it."""

    def __init__(self, settings: ForceSettings | None = None) -> None:
        super().__init__()
        self.settings = settings = settings or ForceSettings()
        pairs = [[word.strip() for word in pair.split("=")] for pair in settings.select]
        if not pairs or any(len(pair) != 2 or not all(pair) for pair in pairs):
            raise UserError("`select` takes pairs of MOVEMENT=GRASP, such as fist=cylindrical.")
        if len(settings.stiffness) != len(LEVELS):
            raise UserError("`stiffness` takes three values: low, medium and high.")
        self.grasps = {pair[0]: pair[1] for pair in pairs}
        self.grip = Grip()
        self._meaning, self._counted = ("", ""), False

    def hold(self, hop: float = 0.0) -> Grip:
        """The signal broke. What was under way is void, and the next one must start from rest."""
        self.engagement.doubt(hop)
        self.lose_track()
        return self.grip

    def lose_track(self) -> None:
        self._meaning, self._counted = ("", ""), self._counted or any(self._meaning)

    def resume(self, grasp: str, sigma: float, xi: float) -> None:
        stiffness = dict(zip(LEVELS, self.settings.stiffness, strict=True))
        level = min(stiffness, key=lambda it: abs(stiffness[it] - xi))
        self.grip = Grip(grasp, level if sigma >= OPEN_BELOW else "", sigma, xi)

    def memory(self) -> Any:
        return [self.grip, self._meaning, self._counted]

    def restore(self, memory: Any) -> None:
        self.grip, self._meaning, self._counted = Grip(*memory[0]), tuple(memory[1]), memory[2]

    def step(self, movement: str, level: str, seconds: float, hop: float = 0.025) -> Grip:
        """`seconds` is how long the contraction has lasted, and 0 at rest."""
        if not self.engagement.step(not seconds, bool(movement or level), hop):
            self._meaning, self._counted = ("", ""), False
            return self.grip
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
        if grasp and level in LEVELS and (not movement or chosen == grasp):
            return Grip(grasp, level, 1.0, self.settings.stiffness[LEVELS.index(level)])
        return Grip(chosen) if chosen and not closed else self.grip
