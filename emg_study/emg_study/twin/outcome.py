"""What became of an object, judged from its contacts and its height alone."""

from dataclasses import dataclass

from emg_study import pick_sequence as steps
from emg_study.twin.hand_twin import Touch
from emg_study.twin.objects import Item

_LIFTED = 0.7 * steps.LIFT_HEIGHT


@dataclass
class Outcome:
    item: Item
    lifted: bool = False  # It rose most of the way with the hand, clear of all else.
    dropped: bool = False  # It sank or left the hand before it was time to let go.
    held: bool = False  # It came to the release area in the hand.
    released: bool = False  # It stayed behind when the hand went back.
    peak_force: float = 0.0

    @property
    def crushed(self) -> bool:
        return 0 < self.item.crushing_force < self.peak_force

    @property
    def completed(self) -> bool:
        return self.released and not self.crushed

    def observe(self, step: str, touch: Touch) -> None:
        self.peak_force = max(self.peak_force, touch.grip_force)
        gripped = touch.grip_force > 0
        if step == steps.HOLD:
            aloft = gripped and not touch.supported and touch.height > _LIFTED
            self.lifted |= aloft
            self.dropped |= self.lifted and not aloft  # An arm may reach the top late.
        elif step in (steps.LOWER, steps.CARRY):
            self.dropped |= not gripped
        elif step == steps.RELEASE:
            self.held = self.lifted and not self.dropped
        elif step == steps.RETURN:
            self.released = self.held and touch.supported and not gripped
