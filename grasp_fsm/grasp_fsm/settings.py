"""The settings of the grasp state machine and of the laws for σ and ξ."""

from collections.abc import Sequence
from dataclasses import dataclass

from emg_runtime.errors import UserError
from emg_runtime.recording import is_rest
from emg_runtime.settings import setting
from grasp_fsm.spelling import spelled_as

SELECTING = "selecting"
INCREMENTAL, PUBLISHED = "incremental", "published"


@dataclass(frozen=True)
class GraspSettings:
    select: list[str] = setting(
        ["three_fingers=tripodal", "pinch=ulnar", "fist=power"],
        "Which gesture selects which grasp, as GESTURE=GRASP.",
    )
    release: str = setting("open", "The gesture that leaves a grasp.")
    law: str = setting(
        "auto",
        "How drives set the closure. auto: published for a meattini profile, else incremental.",
        choices=("auto", INCREMENTAL, PUBLISHED),
    )
    select_dwell: float = setting(
        0.6, "Seconds that a gesture must last to select. Shorter selects by mistake.", (0.05, 10)
    )
    release_dwell: float = setting(
        0.6, "Seconds of the release gesture, with the hand open, to leave a grasp.", (0.05, 10)
    )
    closing_speed: float = setting(
        1.25, "Incremental law: closure per second at full effort.", (0.05, 10)
    )
    deadband: float = setting(
        0.09, "Incremental law: a smaller difference of drives holds.", (0, 0.9)
    )

    def selection(self) -> dict[str, str]:
        pairs = [[side.strip() for side in item.split("=")] for item in self.select]
        for item, pair in zip(self.select, pairs, strict=True):
            if len(pair) != 2 or not all(pair) or pair[0] == self.release or pair[1] == SELECTING:
                raise UserError(
                    f"grasp_fsm.select has {item!r}. Write GESTURE=GRASP, such as fist=power, "
                    f"with a gesture other than the release ({self.release})."
                )
        return {pair[0]: pair[1] for pair in pairs}

    def selects_nothing(self, classes: Sequence[str]) -> str:
        """Why a profile with these classes could never select a grasp. Empty if it can."""
        if any(name in classes for name in spelled_as(self, classes).selection()):
            return ""
        free = [name for name in classes if name != self.release and not is_rest(name)]
        example = free[-1] if free else "GESTURE"
        return (
            f"The profile's classes ({', '.join(classes)}) select no grasp: the rig expects one "
            f"of {', '.join(self.selection())}. Train those gestures, or choose others, such as "
            f"--set grasp_fsm.select={example}=power"
        )

    def cannot_release(self, classes: Sequence[str]) -> str:
        if spelled_as(self, classes).release in classes:
            return ""
        return (
            f"The profile has no class {self.release!r}, so a grasp cannot be left. Train it, or "
            "choose another: --set grasp_fsm.release=GESTURE"
        )
