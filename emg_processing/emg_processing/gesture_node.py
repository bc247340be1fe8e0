"""Classifies emg/features and publishes emg/gesture."""

import numpy as np
from emg_msgs.msg import ActiveProfile, Features, Gesture

from emg_processing.follower import ProfileFollower
from emg_processing.profile import Profile
from emg_processing.stages import GestureStage, Verdict
from emg_processing.windows import Moment
from emg_runtime.messages import floats
from emg_runtime.node import RigNode


class GestureNode(RigNode):
    def setup(self) -> None:
        self._stage: GestureStage | None = None
        self._verdict = Verdict()
        self._output = self.publisher("emg/gesture")
        self.subscribe("emg/features", ProfileFollower(self, self._on_profile, self._decide).put)

    def summary(self) -> str:
        verdict = self._verdict
        return f"{verdict.accepted} {verdict.confidence:.0%}" if verdict.accepted else "no gesture"

    def _on_profile(self, active: ActiveProfile) -> None:
        self._stage = GestureStage(Profile.from_bytes(bytes(active.data)))

    def _decide(self, features: Features) -> None:
        tick, values = features.tick, np.frombuffer(features.values, np.float32)
        moment = Moment(tick.sample, tick.gap, tick.doubt)
        verdict = self._stage.process([moment], [values])[0] if self._stage else Verdict()
        self._verdict = verdict
        self._output.publish(
            Gesture(
                tick=tick,
                name=verdict.name,
                confidence=verdict.confidence,
                rejected=verdict.rejected,
                accepted=verdict.accepted,
                scores=floats(verdict.scores),
            )
        )
