"""Turns emg/features into emg/velocity: by a decoder's own axes, or else by its gestures."""

from copy import copy

import numpy as np
from emg_msgs.msg import Axes, ChannelValues, Features, Velocity

from emg_processing.decoding.contract import Verdict
from emg_processing.decoding.steering import MapsEnvelopes, Steering, SteeringSettings
from emg_processing.dsp.windows import Moment
from emg_processing.gesture_node import GestureNode
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_runtime.errors import UserError
from emg_runtime.ros.messages import floats
from emg_runtime.ros.node import OK, WARN
from emg_runtime.safety.guarded import covered


class VelocityNode(ProfileDecidingNode, GestureNode):
    machine: Steering

    def setup(self) -> None:
        self.machine = Steering(self.settings(SteeringSettings))
        self._map: MapsEnvelopes | None = None
        self._velocities = self.publisher("emg/velocity")
        self._envelopes = self.publisher("emg/envelope")
        self._axes = self.publisher("emg/axes")
        super().setup()

    def summary(self) -> str:
        return self._verdict.accepted

    def unsuitable(self, profile: Profile) -> str:
        try:
            Steering(self.machine.settings).follow_profile(profile)
        except UserError as error:
            return str(error)
        return ""

    def on_profile(self, profile: Profile) -> None:
        self._decoder = decoder = self.machine.follow_profile(profile)
        self._map = decoder if isinstance(decoder, MapsEnvelopes) else None
        if not self._map:
            moves = self.machine.moves
            self.report("map", OK, ", ".join(f"{it}: {way}" for it, way in moves.items()))
        elif np.linalg.matrix_rank(self._map.weights) < 2:
            self.report("map", WARN, "This map moves along one line. A plane takes three channels.")
        else:
            self.report("map", OK, f"W = {self._map.weights.round(4).tolist()}")

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        steering, tick = self.machine, copy(features.tick)
        self.decide(tick, lambda: steering.step(moment, values, covered(tick)))
        tick.doubt = steering.doubt or self.pause
        x, y = steering.velocity.tolist()
        message = Velocity(tick=tick, x=x, y=y)
        if self._map:
            message.inputs = floats(self._map.envelope)
            if self._envelopes.matched():
                self._envelopes.publish(ChannelValues(tick=features.tick, values=message.inputs))
        if shares := steering.shares:
            self._axes.publish(Axes(tick=tick, names=list(shares), values=list(shares.values())))
        self._velocities.publish(message)
        return steering.verdict
