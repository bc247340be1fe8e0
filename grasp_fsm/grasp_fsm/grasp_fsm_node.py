"""Joins emg/gesture and emg/drives by sample, and publishes grasp/reference and grasp/state."""

from collections import deque
from typing import Any, NamedTuple

from emg_msgs.msg import ActiveProfile, Drives, Gesture, GraspReference, GraspState, Tick

from emg_processing.follower import ProfileFollower
from emg_runtime.errors import UserError
from emg_runtime.guarded import covered
from emg_runtime.node import OK, WARN, RigNode
from emg_runtime.topics import STREAM
from grasp_fsm.machine import GraspMachine
from grasp_fsm.settings import SELECTING, GraspSettings


class _Joined(NamedTuple):
    tick: Tick
    gesture: str
    drives: tuple[float, float]


class GraspFsmNode(RigNode):
    def setup(self) -> None:
        self._machine = GraspMachine(self.settings(GraspSettings))
        self._gestures: deque[Gesture] = deque(maxlen=STREAM.depth)
        self._drives: deque[Drives] = deque(maxlen=STREAM.depth)
        self._shown: tuple[str, bool, bool] | None = None
        self._references = self.publisher("grasp/reference")
        self._states = self.publisher("grasp/state")
        self._follower = ProfileFollower(self, self._on_profile, self._step)
        self.subscribe("emg/gesture", lambda message: self._join(self._gestures, message))
        self.subscribe("emg/drives", lambda message: self._join(self._drives, message))

    def summary(self) -> str:
        grasp = self._machine.grasp
        return f"{grasp.state} σ {grasp.sigma:.2f} ξ {grasp.xi:.2f}"

    def _on_profile(self, profile: ActiveProfile) -> None:
        settings = self._machine.settings
        useless = settings.selects_nothing(profile.classes)
        if useless and profile.sample == 0:  # A later change must not end a running rig.
            raise UserError(useless)
        problem = useless or settings.cannot_release(profile.classes)
        self.report("classes", WARN if problem else OK, problem or "They select and release.")
        self._machine.follow_method(profile.method)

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
                self._follower.put(_Joined(gesture.tick, gesture.accepted, pair))

    def _step(self, joined: _Joined) -> None:
        tick, machine = joined.tick, self._machine
        if tick.doubt:
            grasp = machine.hold()
        else:
            grasp = machine.step(joined.gesture, joined.drives, covered(tick), tick.gap)
        name = "" if grasp.state == SELECTING else grasp.state
        self._references.publish(
            GraspReference(tick=tick, grasp=name, sigma=grasp.sigma, xi=grasp.xi)
        )
        if self._shown != (grasp.state, grasp.armed, grasp.closed):
            self._shown = (grasp.state, grasp.armed, grasp.closed)
            self._states.publish(
                GraspState(tick=tick, state=grasp.state, armed=grasp.armed, closed=grasp.closed)
            )
