"""The base of the one node of a rig that holds its engagement machine."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from emg_msgs.msg import Engagement, Tick
from std_srvs.srv import Trigger
from visualization_msgs.msg import MarkerArray

from emg_runtime.ros.markers import Signboard
from emg_runtime.safety import engagement as events
from emg_runtime.safety.engagement import RELAXING, Event, EventQueue, Machine
from emg_runtime.safety.guard import ASLEEP, NOT_ENABLED, RELAX, STALE, STOPPED, WAITING
from emg_runtime.safety.guarded import GuardedNode
from emg_runtime.samples import REPLAYED

_SIGN, _SIGN_HEIGHT, _SIGN_PERIOD = Signboard("world", 0.04, 0.0), 0.5, 0.2


class DecidingNode(GuardedNode):
    """Stop and Enable reach `machine` at its next tick, as events that a bag records.

    A subclass sets `machine` in `setup`, and makes each of its steps through `decide`.
    """

    machine: Machine

    def prepare(self) -> None:
        super().prepare()
        recorded = Path(self.replays).read_bytes() if self.replays else "[]"
        self._recorded = EventQueue(Event(*it) for it in json.loads(recorded))
        self._news: list[tuple[str, dict[str, Any]]] = []
        self._stops, self._stopped, self._recorded_stop = 0, False, False
        self._events = self.publisher("rig/engagement")
        self._sign: Any = None
        self.create_service(Trigger, "start", self._on_start)

    @property
    def pause(self) -> str:
        """Why the wearer's gestures count for nothing just now. Empty if they count."""
        reasons = {STOPPED: STOPPED, RELAXING: RELAX, ASLEEP: ASLEEP}
        return reasons.get(self.machine.engagement.state, "")

    def follow_wake(self, gesture: str) -> None:
        """Take a new profile's wake gesture, which may be none."""
        if self.pause == ASLEEP and not gesture and not self.replays:
            self.guard.stop(NOT_ENABLED)  # Choosing a profile wakes no robot.
        self.machine.engagement.use_wake(gesture)
        if gesture and not self._sign:
            self._sign = self.create_publisher(MarkerArray, "markers", 10)
            self.every(_SIGN_PERIOD, self._draw_sign)

    def note(self, kind: str, **data: Any) -> None:
        """Make an event at the next tick."""
        self._news = [it for it in self._news if it[0] != kind] + [(kind, data)]

    def decide(self, tick: Tick, step: Callable[[], object]) -> None:
        if tick.gap and self.guard.doubt == STALE and not self.replays and tick.origin != REPLAYED:
            self.note(events.RESTORED)
        self.may_move(tick)
        if self.guard.stops != self._stops:
            self._stops, self._stopped = self.guard.stops, True
            self._apply(Event(tick.sample, events.STOP, {}))
        if self._stopped and not self.guard.latched:
            self._stopped = False
            if not self._recorded_stop:
                self._apply(Event(tick.sample, events.ENABLE, {}))
        for event in self._recorded.due(tick.sample):
            self._replay(event)
        while self._news:
            self._apply(Event(tick.sample, *self._news.pop(0)))
        if tick.gap:  # Here a bag may begin.
            self._announce(Event(tick.sample, events.CHECKPOINT, self.machine.checkpoint()))
        slept = self.pause == ASLEEP
        step()
        if slept != (self.pause == ASLEEP):
            self._announce(Event(tick.sample, events.WAKE if slept else events.SLEEP, {}))
            self.send_status()
        if self.machine.engagement.fresh:
            self._announce(Event(tick.sample, events.GESTURE, {}))

    def status(self) -> dict[str, Any]:
        # An arm may follow arm/twist alone, with no signal at all. Its controller answers for that.
        unused = self.guard.hold == WAITING and not self.paces
        status = super().status() | ({"hold": ""} if unused else {})
        if (wake := self.machine.engagement.wake) and self.pause != STOPPED:
            words = f"{events.SLEEPING}{wake} wakes it" if self.pause == ASLEEP else events.AWAKE
            status["summary"] = " | ".join(filter(None, [words, status.get("summary")]))
        return status

    def _draw_sign(self) -> None:
        marker = _SIGN.text("asleep", "ASLEEP", 0.0, _SIGN_HEIGHT)
        marker.action = marker.ADD if self.pause == ASLEEP else marker.DELETE
        self._sign.publish(MarkerArray(markers=[marker]))

    def _on_enable(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if self.guard.doubt == WAITING and not self.paces:
            self.guard.release(0.0)
            return Trigger.Response(success=True)
        return super()._on_enable(request, response)

    def _replay(self, event: Event) -> None:
        """Whoever stops a replay outranks it."""
        if event.kind in (
            events.SLEEP,
            events.WAKE,
        ):  # It follows from the samples, so it is made again.
            return
        if not self._stopped:
            self._apply(event)
            self._recorded_stop = self.machine.engagement.state == STOPPED
        elif event.kind in (events.STOP, events.ENABLE):
            self._recorded_stop = event.kind == events.STOP

    def _apply(self, event: Event) -> None:
        self.machine.apply(event)
        self._announce(event)

    def _announce(self, event: Event) -> None:
        state, data = self.machine.engagement.state, json.dumps(event.data)
        self._events.publish(
            Engagement(sample=event.sample, kind=event.kind, state=state, data=data)
        )

    def _on_start(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if hold := self.guard.hold or (ASLEEP if self.pause == ASLEEP else ""):
            response.message = f"Not started, as the robot holds: {hold}."
        else:
            self.note(events.START)
            response.success, response.message = True, "Started."
        return response
