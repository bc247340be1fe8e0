"""Turns emg/force_level into grasp/reference and grasp/state."""

from emg_msgs.msg import ActiveProfile, ForceLevel, GraspReference, GraspState

from emg_runtime.node import OK, WARN, RigNode
from grasp_fsm.force_sequence import ForceSequence, ForceSettings, Grip
from grasp_fsm.settings import SELECTING


class ForceFsmNode(RigNode):
    def setup(self) -> None:
        self._sequence = ForceSequence(self.settings(ForceSettings))
        self._shown: Grip | None = None
        self._references = self.publisher("grasp/reference")
        self._states = self.publisher("grasp/state")
        self.subscribe("emg/profile", self._on_profile)
        self.subscribe("emg/force_level", self._on_level)

    def summary(self) -> str:
        grip = self._sequence.grip
        return f"{grip.grasp}, {grip.level or 'open'}" if grip.grasp else SELECTING

    def _on_profile(self, profile: ActiveProfile) -> None:
        known, sequence = set(profile.classes), self._sequence
        if known & set(sequence.grasps) and sequence.settings.release in known:
            self.report("classes", OK, "They select and release.")
        else:
            self.report(
                "classes",
                WARN,
                f"The profile's classes ({', '.join(profile.classes)}) cannot both select and "
                f"release a grasp. Set {self.get_name()}.select and {self.get_name()}.release.",
            )

    def _on_level(self, reading: ForceLevel) -> None:
        tick, sequence = reading.tick, self._sequence
        if tick.gap or tick.doubt:
            sequence.hold()
        if not tick.doubt:
            sequence.step(reading.movement, reading.level, reading.seconds)
        grip = sequence.grip
        self._references.publish(
            GraspReference(tick=tick, grasp=grip.grasp, sigma=grip.sigma, xi=grip.xi)
        )
        if grip != self._shown:
            self._shown, state = grip, grip.grasp or SELECTING
            self._states.publish(
                GraspState(tick=tick, state=state, armed=bool(grip.grasp), closed=bool(grip.level))
            )
