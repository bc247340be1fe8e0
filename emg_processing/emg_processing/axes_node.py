"""Turns emg/features into emg/axes and emg/gesture, with any decoder."""

from copy import copy

import numpy as np
from emg_msgs.msg import Axes, Features

from emg_processing.decoding.axes import AxesMachine, AxesSettings
from emg_processing.decoding.contract import Verdict
from emg_processing.dsp.windows import Moment
from emg_processing.gesture_node import GestureNode
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_runtime.errors import UserError
from emg_runtime.safety.guarded import covered


class AxesNode(ProfileDecidingNode, GestureNode):
    machine: AxesMachine

    def setup(self) -> None:
        self.machine = AxesMachine(self.settings(AxesSettings))
        self._axes = self.publisher("emg/axes")
        super().setup()

    def summary(self) -> str:
        return ", ".join(f"{name} {it:+.1f}" for name, it in self.machine.values.items() if it)

    def unsuitable(self, profile: Profile) -> str:
        try:
            AxesMachine(self.machine.settings).follow_profile(profile)
        except UserError as error:
            return str(error)
        return ""

    def on_profile(self, profile: Profile) -> None:
        self._decoder = self.machine.follow_profile(profile)

    def _judge(self, features: Features, moment: Moment, values: np.ndarray) -> Verdict:
        machine, tick = self.machine, copy(features.tick)
        self.decide(tick, lambda: machine.step(moment, values, covered(tick)))
        tick.doubt = machine.doubt or self.pause
        names, shares = list(machine.values), list(machine.values.values())
        self._axes.publish(Axes(tick=tick, names=names, values=shares))
        return machine.verdict
