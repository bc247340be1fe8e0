"""Turns emg/rms into emg/drives."""

import numpy as np
from emg_msgs.msg import ChannelValues
from emg_msgs.msg import Drives as DrivesMessage

from emg_processing.decoding.drives import NO_DRIVES
from emg_processing.profile import Drives, Profile
from emg_processing.ros.follower import ProfileNode
from emg_runtime.ros.node import OK, WARN


class DrivesNode(ProfileNode):
    def setup(self) -> None:
        self._drives: Drives | None = None
        self._output, self._message = self.publisher("emg/drives"), DrivesMessage()
        self.subscribe("emg/rms", self.follow_profile(self._on_rms))

    def on_profile(self, profile: Profile) -> None:
        self._drives = profile.drives
        self.report("drives", *((OK, "In the profile.") if self._drives else (WARN, NO_DRIVES)))

    def _on_rms(self, rms: ChannelValues) -> None:
        flexor = extensor = 0.0
        if self._drives and not rms.tick.doubt:
            flexor, extensor = self._drives(np.frombuffer(rms.values, np.float32))
        drives = self._message
        drives.tick, drives.flexor, drives.extensor = rms.tick, flexor, extensor
        self._output.publish(drives)
