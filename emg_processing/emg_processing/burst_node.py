"""The gesture node of the muscle rigs. It also publishes the envelope, and each burst's fits."""

import numpy as np
from emg_msgs.msg import Burst, ChannelValues, Features

from emg_processing.decoding.bursts import DetectsBursts
from emg_processing.decoding.contract import Verdict
from emg_processing.dsp.windows import Moment
from emg_processing.gesture_node import GestureNode
from emg_processing.profile import Profile
from emg_runtime.ros.messages import floats
from emg_runtime.ros.node import OK, WARN
from emg_runtime.safety.guarded import covered

_PATIENCE = 3.0  # Seconds above the threshold, with no burst under way, before a warning.
_NEVER_RESTS = (
    "The envelope does not fall below the threshold, so no burst can be seen. Relax; if that "
    "does not help, calibrate again to learn the threshold from rest."
)


class BurstNode(GestureNode):
    def setup(self) -> None:
        super().setup()
        self._bursts_of: DetectsBursts | None = None
        self._last, self._unarmed = "no burst yet", 0.0
        self._envelopes, self._bursts = self.publisher("emg/envelope"), self.publisher("emg/burst")

    def on_profile(self, profile: Profile) -> None:
        super().on_profile(profile)
        self._bursts_of = self._decoder if isinstance(self._decoder, DetectsBursts) else None

    def summary(self) -> str:
        if not self._bursts_of:
            return super().summary()
        return self._last if self._bursts_of.threshold else "relax: learning the resting level"

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        decoder, tick = self._bursts_of, features.tick
        if not decoder:  # Any other decoder may drive the muscles too.
            return super()._judge(features, moment, values)
        self._envelopes.publish(ChannelValues(tick=tick, values=features.values))
        burst = decoder.detect(moment, values)
        if not decoder.threshold:
            return Verdict()
        self._watch_rest(0.0 if decoder.armed or tick.doubt else self._unarmed + covered(tick))
        if burst is None:
            return decoder.between()
        verdict, rejection = decoder.verdict(burst)
        envelope = burst.envelope.mean(axis=1)
        fits = decoder.curves(burst)
        self._last = (
            f"rejected: {rejection}" if rejection else f"{verdict.name} {verdict.confidence:.0%}"
        )
        self._bursts.publish(
            Burst(
                tick=tick,
                first=burst.first,
                rate=decoder.rate,
                envelope=floats(envelope),
                threshold=decoder.threshold,
                fits=floats(np.array([curve for curve, _ in fits])),
                r_squared=[r_squared for _, r_squared in fits],
                name=verdict.name,
                confidence=verdict.confidence,
                rejection=rejection,
            )
        )
        return verdict

    def _watch_rest(self, unarmed: float) -> None:
        if (unarmed > _PATIENCE) != (self._unarmed > _PATIENCE):
            self.report("rest", *((WARN, _NEVER_RESTS) if unarmed else (OK, "The envelope rests.")))
        self._unarmed = unarmed
