"""The base of the nodes that do the signal path's heavy work."""

import time
from typing import Any

from emg_runtime.ros.node import ERROR, OK, RigNode
from emg_runtime.safety.backlog import Backlog
from emg_runtime.samples import LIVE

_PERIOD = 0.1
_BEHIND = "the computer cannot keep up with the signal"
_REMEDY = "Close other programs, or use fewer channels or a quicker decoder. Then enable."


class PunctualNode(RigNode):
    """It stops the rig if it falls behind a live signal. A file or a simulation waits instead."""

    signal_origin = ""  # A subclass sets it from each message of the signal.

    def prepare(self) -> None:
        super().prepare()
        self._backlog, self._overloads = Backlog(), 0
        self.every(_PERIOD, self._join_queue)

    def status(self) -> dict[str, Any]:
        """The supervisor stops every node at a new fault. A guarded node reports its guard's."""
        own = {"hold": self.veto, "latched": bool(self.veto), "faults": self._overloads}
        return own | super().status()

    def _join_queue(self) -> None:
        """The executor tells no message's age, but a task waits as long as they do."""
        if self.signal_origin == LIVE and self.executor:
            self.executor.create_task(self._keep_up, time.monotonic())

    def _keep_up(self, queued_at: float) -> None:
        self._backlog.note(queued_at, time.monotonic())
        if (behind := self._backlog.lasting) == bool(self.veto):
            return
        if behind:
            self.veto, self._overloads = _BEHIND, self._overloads + 1
            self.report("load", ERROR, f"{_BEHIND.capitalize()}. {_REMEDY}")
            self.on_fault(_BEHIND)
        else:
            self.veto = ""
            self.report("load", OK, "It keeps up again.")
        self.send_status()
