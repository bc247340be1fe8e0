"""The gesture node of the force rig. It also publishes emg/force_level."""

import numpy as np
from emg_msgs.msg import Features, ForceLevel

from emg_processing.gesture_node import GestureNode
from emg_processing.methods.noh import NEWTONS, ReadsForce
from emg_processing.profile import Profile
from emg_processing.stages import Verdict
from emg_processing.windows import Moment
from emg_runtime.messages import floats
from emg_runtime.node import OK, WARN

_NO_LEVELS = (
    "The profile has no force levels, so every grip is low. To teach them, calibrate with "
    "co-contractions at three efforts, or label holds low, medium and high."
)


class ForceNode(GestureNode):
    def setup(self) -> None:
        super().setup()
        self._levels = self.publisher("emg/force_level")

    def on_profile(self, profile: Profile) -> None:
        super().on_profile(profile)
        if not isinstance(self._stage, ReadsForce):  # The state machine refuses it.
            return
        if self._stage.has_levels:
            self.report("levels", OK, "The profile has three force levels.")
        else:
            self.report("levels", WARN, _NO_LEVELS)

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        stage, tick = self._stage, features.tick
        if not isinstance(stage, ReadsForce):
            tick.doubt = tick.doubt or "the profile tells no force"
            self._levels.publish(ForceLevel(tick=tick))
            return Verdict()
        reading = stage.read(moment, values)
        self._levels.publish(
            ForceLevel(
                tick=tick,
                tension=floats(reading.tension),
                threshold=stage.threshold,
                seconds=reading.seconds,
                movement=reading.movement,
                level=reading.level,
                force=NEWTONS.get(reading.level, 0.0),
            )
        )
        return reading.verdict
