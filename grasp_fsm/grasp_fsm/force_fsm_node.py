"""Turns emg/force_level into grasp/reference and grasp/state."""

from emg_msgs.msg import ForceLevel, GraspReference, GraspState

from emg_processing.decoding.contract import axes_of
from emg_processing.decoding.force import FORCE
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_runtime.ros.node import OK, WARN
from emg_runtime.safety.engagement import RESUME
from emg_runtime.safety.guard import RELAX
from emg_runtime.safety.guarded import covered
from grasp_fsm.force_sequence import ForceSequence, ForceSettings, Grip
from grasp_fsm.settings import SELECTING

_NO_FORCE = (
    "The force rig needs a profile that tells a grip's force. Make one: "
    "myoros train RECORDING --method noh -o PROFILE"
)


class ForceFsmNode(ProfileDecidingNode):
    machine: ForceSequence

    def setup(self) -> None:
        self.machine = ForceSequence(self.settings(ForceSettings))
        self._shown: Grip | None = None
        self._references = self.publisher("grasp/reference")
        self._states = self.publisher("grasp/state")
        self.subscribe("grasp/held", self._on_held)
        self.subscribe("emg/force_level", self.follow_profile(self._on_level))

    @property
    def hand_closed(self) -> bool:
        return bool(self.machine.grip.level)

    def summary(self) -> str:
        grip, waiting = self.machine.grip, f", {RELAX}" if self.pause == RELAX else ""
        return (f"{grip.grasp}, {grip.level or 'open'}" if grip.grasp else SELECTING) + waiting

    def unsuitable(self, profile: Profile) -> str:
        return "" if FORCE.name in axes_of(profile) else _NO_FORCE

    def on_profile(self, profile: Profile) -> None:
        known, sequence = set(profile.classes), self.machine
        if self._shown:
            sequence.interrupt()
        if known & set(sequence.grasps) and sequence.settings.release in known:
            self.report("classes", OK, "They select and release.")
        else:
            self.report(
                "classes",
                WARN,
                f"The profile's classes ({', '.join(profile.classes)}) cannot both select and "
                f"release a grasp. Set {self.get_name()}.select and {self.get_name()}.release.",
            )

    def _on_held(self, held: GraspReference) -> None:
        grip = self.machine.grip
        if (held.grasp, held.sigma, held.xi) != (grip.grasp, grip.sigma, grip.xi):
            self.note(RESUME, grasp=held.grasp, sigma=held.sigma, xi=held.xi)

    def _step(self, reading: ForceLevel) -> None:
        tick, sequence = reading.tick, self.machine
        if tick.doubt:
            sequence.hold(covered(tick))
            return
        if tick.gap:
            sequence.lose_track()
        sequence.step(reading.movement, reading.level, reading.seconds, covered(tick))

    def _on_level(self, reading: ForceLevel) -> None:
        self.decide(tick := reading.tick, lambda: self._step(reading))
        grip = self.machine.grip
        self._references.publish(
            GraspReference(tick=tick, grasp=grip.grasp, sigma=grip.sigma, xi=grip.xi)
        )
        if grip != self._shown:
            self._shown, state = grip, grip.grasp or SELECTING
            self._states.publish(
                GraspState(tick=tick, state=state, armed=bool(grip.grasp), closed=self.hand_closed)
            )
