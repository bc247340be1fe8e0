"""The base of every node that moves a robot."""

import time
from typing import Any

from emg_msgs.msg import Tick
from std_srvs.srv import Trigger

from emg_runtime.ros.node import RigNode
from emg_runtime.safety.guard import STOPPED, Guard

WATCH_PERIOD = 0.05


class GuardedNode(RigNode):
    """Pass each input's tick to `may_move`. While it may not, `on_hold` is called often."""

    starts_enabled = True  # False for real actuators.
    # A backlog passes the chain stage by stage, so to the last node a long one looks like silence.
    lead = 0.25

    def __init__(self, name: str | None = None, **options: Any) -> None:
        super().__init__(name, **options)
        self._hold_shown = ("", False)
        self.create_service(Trigger, "~/enable", self._on_enable)
        self.create_service(Trigger, "~/stop", self._on_stop)
        self.every(WATCH_PERIOD, self._watch)

    def prepare(self) -> None:
        super().prepare()
        # A replay has its run's own Stop and Enable. Only a real robot waits for a new Enable.
        latches = not (self.replays and self.starts_enabled)
        self.guard = Guard(self.starts_enabled, latches, self.unpaced and self.starts_enabled)

    def on_hold(self) -> None:
        """Publish the command that holds the robot."""

    def may_move(self, tick: Tick, doubt: str = "") -> bool:
        if self.paces:
            self.done(tick.sample + tick.hop, tick.rate)
        if self.rig_ready:
            self.guard.feed(time.monotonic(), tick.period, tick.doubt or doubt, covered(tick))
        return not self.guard.hold

    def on_fault(self, reason: str) -> None:
        self.guard.stop(reason)

    def finish(self) -> None:
        self.guard.stop("the run has ended")
        self._hold()

    def status(self) -> dict[str, Any]:
        guard = self.guard
        own = {"hold": guard.hold, "latched": guard.latched, "faults": guard.faults}
        return super().status() | own | {"guarded": True}

    def _watch(self) -> None:
        self.guard.check(time.monotonic())
        self._hold()
        if self._hold_shown != (self.guard.hold, self.guard.latched):
            self._hold_shown = (self.guard.hold, self.guard.latched)
            self.send_status()

    def _hold(self) -> None:
        if self.guard.hold and self.rig_ready:
            self.on_hold()

    def _on_enable(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self._hold()  # A latch that is only moments old must still take effect.
        response.message = self.guard.enable(time.monotonic())
        response.success = not response.message
        self.send_status()
        return response

    def _on_stop(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        self.guard.stop(STOPPED)
        self._hold()
        response.success = True
        return response


def covered(tick: Tick) -> float:
    """The seconds of signal that one tick stands for."""
    return tick.hop / tick.rate if tick.rate > 0 else 0.0
