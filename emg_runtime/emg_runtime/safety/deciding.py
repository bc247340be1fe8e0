"""The base of the one node of a rig that holds its engagement machine."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from emg_msgs.msg import Engagement, Tick
from std_srvs.srv import Trigger

from emg_runtime.safety import engagement as events
from emg_runtime.safety.engagement import RELAXING, Event, EventQueue, Machine
from emg_runtime.safety.guard import RELAX, STALE, STOPPED, WAITING
from emg_runtime.safety.guarded import GuardedNode
from emg_runtime.samples import REPLAYED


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
        self.create_service(Trigger, "start", self._on_start)

    @property
    def pause(self) -> str:
        """Why the wearer's gestures count for nothing just now. Empty if they count."""
        return {STOPPED: STOPPED, RELAXING: RELAX}.get(self.machine.engagement.state, "")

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
        step()
        if self.machine.engagement.fresh:
            self._announce(Event(tick.sample, events.GESTURE, {}))

    def status(self) -> dict[str, Any]:
        # An arm may follow arm/twist alone, with no signal at all. Its controller answers for that.
        unused = self.guard.hold == WAITING and not self.paces
        return super().status() | ({"hold": ""} if unused else {})

    def _on_enable(self, request: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        if self.guard.doubt == WAITING and not self.paces:
            self.guard.release(0.0)
            return Trigger.Response(success=True)
        return super()._on_enable(request, response)

    def _replay(self, event: Event) -> None:
        """Whoever stops a replay outranks it."""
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
        if hold := self.guard.hold:
            response.message = f"Not started, as the robot holds: {hold}."
        else:
            self.note(events.START)
            response.success, response.message = True, "Started."
        return response
