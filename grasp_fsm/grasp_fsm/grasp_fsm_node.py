"""Joins emg/gesture and emg/drives by sample, and publishes grasp/reference and grasp/state."""

from collections import deque
from typing import Any, NamedTuple

from emg_msgs.msg import Drives, Gesture, GraspReference, GraspState, Tick

from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_runtime.ros.node import OK, WARN
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.engagement import RESUME
from emg_runtime.safety.guard import RELAX
from emg_runtime.safety.guarded import covered
from grasp_fsm.laws import sureness
from grasp_fsm.machine import GraspMachine
from grasp_fsm.settings import SELECTING, GraspSettings


class _Joined(NamedTuple):
    tick: Tick
    gesture: Gesture
    drives: tuple[float, float]


class GraspFsmNode(ProfileDecidingNode):
    machine: GraspMachine

    def setup(self) -> None:
        self.machine = GraspMachine(self.settings(GraspSettings))
        self._gestures: deque[Gesture] = deque(maxlen=STREAM.depth)
        self._drives: deque[Drives] = deque(maxlen=STREAM.depth)
        self._shown: tuple[str, bool, bool] | None = None
        self._references = self.publisher("grasp/reference")
        self._states = self.publisher("grasp/state")
        self._put = self.follow_profile(self._on_decision)
        self.subscribe("grasp/held", self._on_held)
        self.subscribe("emg/gesture", lambda message: self._join(self._gestures, message))
        self.subscribe("emg/drives", lambda message: self._join(self._drives, message))

    @property
    def hand_closed(self) -> bool:
        return self.machine.grasp.closed

    def summary(self) -> str:
        grasp = self.machine.grasp
        waiting = f", {RELAX}" if self.pause == RELAX else ""
        return f"{grasp.state} σ {grasp.sigma:.2f} ξ {grasp.xi:.2f}{waiting}"

    def unsuitable(self, profile: Profile) -> str:
        settings, classes = self.machine.settings, profile.classes
        opens = not profile.drives or set(profile.drive_classes[1:]) & set(classes)
        return settings.selects_nothing(classes) or (
            "" if opens else settings.cannot_release(classes)
        )

    def on_profile(self, profile: Profile) -> None:
        problem = self.machine.settings.cannot_release(profile.classes)
        self.report("profile", WARN if problem else OK, problem or "It selects and releases.")
        self.machine.follow_profile(profile)

    def _on_held(self, held: GraspReference) -> None:
        grasp = self.machine.grasp
        if (held.grasp or SELECTING, held.sigma, held.xi) != (grasp.state, grasp.sigma, grasp.xi):
            self.note(RESUME, grasp=held.grasp, sigma=held.sigma, xi=held.xi)

    def _join(self, queue: deque[Any], message: Gesture | Drives) -> None:
        if queue and message.tick.sample <= queue[-1].tick.sample:  # The source started again.
            queue.clear()
        queue.append(message)
        while self._gestures and self._drives:
            gesture, drives = self._gestures[0], self._drives[0]
            if gesture.tick.sample <= drives.tick.sample:
                self._gestures.popleft()
            if drives.tick.sample <= gesture.tick.sample:
                self._drives.popleft()
            if gesture.tick.sample == drives.tick.sample:
                pair = (drives.flexor, drives.extensor)
                self._put(_Joined(gesture.tick, gesture, pair))

    def _step(self, joined: _Joined) -> None:
        tick, gesture, drives = joined
        if tick.doubt:
            self.machine.hold(tick.doubt, covered(tick))
        else:
            verdict = gesture.name, sureness(gesture.scores)
            self.machine.step(gesture.accepted, drives, covered(tick), tick.gap, *verdict)

    def _on_decision(self, joined: _Joined) -> None:
        self.decide(tick := joined.tick, lambda: self._step(joined))
        grasp = self.machine.grasp
        name = "" if grasp.state == SELECTING else grasp.state
        self._references.publish(
            GraspReference(tick=tick, grasp=name, sigma=grasp.sigma, xi=grasp.xi)
        )
        if self._shown != (grasp.state, grasp.armed, grasp.closed):
            self._shown = (grasp.state, grasp.armed, grasp.closed)
            self._states.publish(
                GraspState(tick=tick, state=grasp.state, armed=grasp.armed, closed=grasp.closed)
            )
