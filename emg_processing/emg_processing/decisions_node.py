"""Sends decisions to another program beside a robot, and goes neutral when that is stopped."""

from emg_msgs.msg import Engagement, RigState

from emg_processing.ros.outlet import Joined, OutletNode
from emg_runtime.safety.engagement import ENGAGED, RELAXING


class DecisionsNode(OutletNode):
    def setup(self) -> None:
        super().setup()
        self._latch = self._pause = ""
        self._stops = 0
        self.follow_rig(self._on_rig)
        self.subscribe("rig/engagement", self._on_engagement)

    def advance(self, joined: Joined) -> str:
        self.may_move(joined.tick)
        hold = self._latch or self._pause
        if hold or self.guard.latched or self.guard.stops != self._stops:
            self._stops = self.guard.stops
            self.machine.interrupt()
        self.step(joined)
        return hold

    def _on_rig(self, state: RigState) -> None:
        """A passing hold comes from the signal, which this node sees sooner by itself."""
        self._latch = state.hold if state.latched else ""

    def _on_engagement(self, event: Engagement) -> None:
        self._pause = "" if event.state in (RELAXING, ENGAGED) else event.state
