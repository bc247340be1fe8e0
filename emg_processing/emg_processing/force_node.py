"""The gesture node of the force rig. It also publishes emg/force_level."""

import numpy as np
from emg_msgs.msg import ActiveProfile, Features, ForceLevel

from emg_processing.gesture_node import GestureNode
from emg_processing.methods.noh import NEWTONS, NohStage
from emg_processing.stages import Verdict
from emg_processing.windows import Moment
from emg_runtime.errors import UserError
from emg_runtime.messages import floats
from emg_runtime.node import ERROR, OK, WARN

_OTHER_METHOD = (
    "The force rig needs a profile of the method noh. Make one: "
    "myoros train RECORDING --method noh -o PROFILE"
)
_NO_LEVELS = (
    "The profile has no force levels, so every grip is low. To teach them, calibrate with "
    "co-contractions at three efforts, or label holds low, medium and high."
)


class ForceNode(GestureNode):
    def setup(self) -> None:
        super().setup()
        self._levels = self.publisher("emg/force_level")

    def _on_profile(self, active: ActiveProfile) -> None:
        super()._on_profile(active)
        if not isinstance(self._stage, NohStage):
            if active.sample == 0:  # A later change must not end a running rig.
                raise UserError(_OTHER_METHOD)
            self.report("levels", ERROR, _OTHER_METHOD)
        elif self._stage.has_levels:
            self.report("levels", OK, "The profile has three force levels.")
        else:
            self.report("levels", WARN, _NO_LEVELS)

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        stage, tick = self._stage, features.tick
        if not isinstance(stage, NohStage):
            tick.doubt = tick.doubt or "the profile is not one of the method noh"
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
