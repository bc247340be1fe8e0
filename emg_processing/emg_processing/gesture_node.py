"""Classifies emg/features and publishes emg/gesture."""

from collections import deque

import numpy as np
from emg_msgs.msg import Features, Gesture

from emg_processing.decoding.contract import Decoder, Verdict, make_decoder
from emg_processing.dsp.windows import Moment
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileNode
from emg_runtime.ros.messages import floats
from emg_runtime.ros.topics import STREAM
from emg_runtime.safety.punctual import PunctualNode

_POLL_SECONDS = 0.01


class GestureNode(ProfileNode, PunctualNode):
    def setup(self) -> None:
        self._decoder: Decoder | None = None
        self._verdict = Verdict()
        self._output, self._message = self.publisher("emg/gesture"), Gesture()
        self._waiting: deque[Features] = deque(maxlen=STREAM.depth)
        self._poll = self.every(_POLL_SECONDS, self._catch_up)
        self._poll.cancel()
        self._pass_on = self.follow_profile(self._decide)
        self.subscribe("emg/features", self._put)

    def summary(self) -> str:
        verdict = self._verdict
        return f"{verdict.accepted} {verdict.confidence:.0%}" if verdict.accepted else "no gesture"

    def on_profile(self, profile: Profile) -> None:
        self._decoder = make_decoder(profile)

    def _put(self, features: Features) -> None:
        self.signal_origin = features.tick.origin
        if self._waiting or not self._is_ready(features):
            # A refit runs in its own thread. Waiting for it here would stop the other nodes.
            self._waiting.append(features)
            if self._poll.is_canceled():
                self._poll.reset()
        else:
            self._pass_on(features)

    def _is_ready(self, features: Features) -> bool:
        return not self._decoder or self._decoder.is_ready(tuple(features.dropped))

    def _catch_up(self) -> None:
        while self._waiting and self._is_ready(self._waiting[0]):
            self._pass_on(self._waiting.popleft())
        if not self._waiting:
            self._poll.cancel()

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        return self._decoder.process([moment], [values])[0] if self._decoder else Verdict()

    def _decide(self, features: Features) -> None:
        tick, values = features.tick, np.frombuffer(features.values, np.float32)
        moment = Moment(tick.sample, tick.gap, tick.doubt, tuple(features.dropped))
        self._verdict = verdict = self._judge(features, moment, values)
        gesture = self._message
        gesture.tick, gesture.name, gesture.accepted = tick, verdict.name, verdict.accepted
        gesture.confidence, gesture.rejected = float(verdict.confidence), bool(verdict.rejected)
        gesture.scores = floats(verdict.scores)
        if verdict.idle:
            gesture.name, gesture.rejected = "", False
        self._output.publish(gesture)
