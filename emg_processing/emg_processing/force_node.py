"""The gesture node of the force rig. It also publishes emg/force_level."""

import numpy as np
from emg_msgs.msg import Features, ForceLevel

from emg_processing.decoding.contract import Verdict
from emg_processing.decoding.force import FORCE, ReadsForce
from emg_processing.dsp.windows import Moment
from emg_processing.gesture_node import GestureNode
from emg_processing.profile import Profile
from emg_runtime.ros.messages import floats
from emg_runtime.ros.node import OK, WARN

_NO_LEVELS = (
    "The profile has no force levels, so every grip is low. To teach them, calibrate with "
    "co-contractions at three efforts, or label holds low, medium and high."
)


class ForceNode(GestureNode):
    def setup(self) -> None:
        super().setup()
        self._reader: ReadsForce | None = None
        self._levels = self.publisher("emg/force_level")

    def on_profile(self, profile: Profile) -> None:
        super().on_profile(profile)
        self._reader = self._decoder if isinstance(self._decoder, ReadsForce) else None
        if self._reader and self._reader.has_levels:
            self.report("levels", OK, "The profile has three force levels.")
        else:
            self.report("levels", WARN, _NO_LEVELS)

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        decoder, tick = self._reader, features.tick
        if not decoder:
            tick.doubt = tick.doubt or "the profile tells no force"
            self._levels.publish(ForceLevel(tick=tick))
            return Verdict()
        reading = decoder.read(moment, values)
        self._levels.publish(
            ForceLevel(
                tick=tick,
                tension=floats(reading.tension),
                threshold=decoder.threshold,
                seconds=reading.seconds,
                movement=reading.movement,
                level=reading.level,
                force=reading.verdict.axes.get(FORCE.name, 0.0),
            )
        )
        return reading.verdict
