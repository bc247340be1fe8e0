"""Turns emg/features into emg/velocity: by the ison map, or by the gestures of any other method."""

from copy import copy

import numpy as np
from emg_msgs.msg import ActiveProfile, ChannelValues, Features, Velocity

from emg_processing.gesture_node import GestureNode
from emg_processing.methods.ison import Ison
from emg_processing.profile import Profile
from emg_processing.stages import Verdict, gesture_stage
from emg_processing.steering import GestureSteering, MapStage, SteeringSettings
from emg_processing.windows import Moment
from emg_runtime.messages import floats
from emg_runtime.node import OK, WARN

_RESTLESS_SECONDS = 10.0
_RESTLESS = (
    "The signal never falls below the paper's threshold, so there is motion at rest. "
    "Pass --set velocity.thresholds=rest, or calibrate."
)


class VelocityNode(GestureNode):
    def setup(self) -> None:
        self._settings = self.settings(SteeringSettings)
        self._steering: GestureSteering | None = None
        self._has_rested = False
        self._velocities = self.publisher("emg/velocity")
        self._envelopes = self.publisher("emg/envelope")
        super().setup()

    def summary(self) -> str:
        return self._verdict.accepted

    def _on_profile(self, active: ActiveProfile) -> None:
        profile = Profile.from_bytes(bytes(active.data))
        self._steering = None
        if not isinstance(profile.decoder, Ison):
            self._stage = gesture_stage(profile)
            self._steering = GestureSteering(profile, self._settings)
            moves = self._steering.moves
            self.report("map", OK, ", ".join(f"{it}: {way}" for it, way in moves.items()))
            return
        self._stage = stage = MapStage(profile, self._settings)
        if np.linalg.matrix_rank(stage.weights) < 2:
            self.report("map", WARN, "This map moves along one line. A plane takes three channels.")
        else:
            self.report("map", OK, f"W = {stage.weights.round(4).tolist()}")

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        verdict, stage = super()._judge(features, moment, values), self._stage
        message = Velocity(tick=features.tick)
        if self._steering:
            message.x, message.y = self._steering.step(verdict.accepted, moment.gap).tolist()
        elif isinstance(stage, MapStage):
            (message.x, message.y), message.inputs = stage.velocity.tolist(), floats(stage.envelope)
            if stage.doubt != moment.doubt:
                message.tick = copy(features.tick)
                message.tick.doubt = stage.doubt
            if self._envelopes.get_subscription_count():
                self._envelopes.publish(ChannelValues(tick=features.tick, values=message.inputs))
            if stage.published and not (self._has_rested or stage.doubt):
                self._watch_for_rest(stage, features)
        self._velocities.publish(message)
        return verdict

    def _watch_for_rest(self, stage: MapStage, features: Features) -> None:
        seconds = features.tick.sample / features.tick.rate
        if seconds > 1 and not stage.velocity.any():  # Before, the envelope is still rising.
            self._has_rested = True
            self.report("rest", OK, "Rest is below the threshold.")
        elif seconds > _RESTLESS_SECONDS:
            self.report("rest", WARN, _RESTLESS)
