"""The gesture node of the muscle rigs. It also publishes the envelope, and each burst's fits."""

import numpy as np
from emg_msgs.msg import Burst, ChannelValues, Features

from emg_processing.curves import fit_curves
from emg_processing.gesture_node import GestureNode
from emg_processing.methods.whole_bursts import BurstStage
from emg_processing.stages import Verdict
from emg_processing.windows import Moment
from emg_runtime.guarded import covered
from emg_runtime.messages import floats
from emg_runtime.node import OK, WARN

_PATIENCE = 3.0  # Seconds above the threshold, with no burst under way, before a warning.
_NEVER_RESTS = (
    "The envelope does not fall below the threshold, so no burst can be seen. Relax; if that "
    "does not help, calibrate again to learn the threshold from rest."
)


class BurstNode(GestureNode):
    def setup(self) -> None:
        super().setup()
        self._last, self._unarmed = "no burst yet", 0.0
        self._envelopes, self._bursts = self.publisher("emg/envelope"), self.publisher("emg/burst")

    def summary(self) -> str:
        if not isinstance(self._stage, BurstStage):
            return super().summary()
        return self._last if self._stage.detector else "relax: learning the resting level"

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        stage, tick = self._stage, features.tick
        if not isinstance(stage, BurstStage):  # Any other decoder may drive the muscles too.
            return super()._judge(features, moment, values)
        self._envelopes.publish(ChannelValues(tick=tick, values=features.values))
        burst = stage.detect(moment, values)
        if stage.detector is None:
            return Verdict()
        self._watch_rest(
            0.0 if stage.detector.armed or tick.doubt else self._unarmed + covered(tick)
        )
        if burst is None:
            return stage.between()
        verdict, rejection = stage.verdict(burst)
        envelope = burst.envelope.mean(axis=1)
        fits = fit_curves(envelope) if burst.ended else []
        self._last = (
            f"rejected: {rejection}" if rejection else f"{verdict.name} {verdict.confidence:.0%}"
        )
        self._bursts.publish(
            Burst(
                tick=tick,
                first=burst.first,
                rate=stage.rate,
                envelope=floats(envelope),
                threshold=stage.detector.threshold.start,
                fits=floats(np.array([fit.curve for fit in fits])),
                r_squared=[fit.r_squared for fit in fits],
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
