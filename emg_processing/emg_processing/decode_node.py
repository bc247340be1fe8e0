"""The last node of a rig with no robot: it holds the engagement machine, and sends decisions."""

from emg_processing.decoding.outlet import Outlet
from emg_processing.profile import Profile
from emg_processing.ros.follower import ProfileDecidingNode
from emg_processing.ros.outlet import Joined, OutletNode


class DecodeNode(OutletNode, ProfileDecidingNode):
    machine: Outlet

    def summary(self) -> str:
        return self.pause

    def unsuitable(self, profile: Profile) -> str:
        return ""

    def advance(self, joined: Joined) -> str:
        self.decide(joined.tick, lambda: self.step(joined))
        return ""
