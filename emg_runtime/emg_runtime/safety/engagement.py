"""Only a present intention moves the robot: the engagement machine, in sample time."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from emg_runtime.safety.guard import ASLEEP, LATCH_AFTER, STOPPED

RELAXING, ENGAGED = "relaxing", "engaged"
STOP, ENABLE, START, GESTURE = "stop", "enable", "start", "gesture"
RESUME, RESTORED, CHECKPOINT = "resume", "restored", "checkpoint"
SLEEP, WAKE = "sleep", "wake"  # The wake gesture was made.
SLEEPING, AWAKE = "ASLEEP: ", "AWAKE"  # How a part of the status line begins.
REST_SECONDS = 0.2  # Of rest, after which a gesture is a new one.


def wakefulness(summary: str) -> str:
    """SLEEPING or AWAKE, from a rig's status line. Empty if it is stopped, or never sleeps."""
    parts = summary.split(" | ")
    return next((it for it in (SLEEPING, AWAKE) if any(p.startswith(it) for p in parts)), "")


class Event(NamedTuple):
    """What decisions depend on besides the samples. It holds from `sample` on."""

    sample: int
    kind: str
    data: dict[str, Any]


class Engagement:
    """stopped → relaxing → engaged. A gesture counts only if it began while engaged.

    With a wake gesture, asleep comes before relaxing, and that gesture leads out of it and back.
    """

    def __init__(self) -> None:
        self.state = ENGAGED
        self.wake = ""  # The gesture that switches between asleep and engaged, if there is one.
        self.fresh = False  # The latest step was the first of a command that followed rest.
        self._rested = self._doubted = 0.0
        self._has_rested = False

    def stop(self) -> None:
        self.state = STOPPED

    def enable(self) -> None:
        if self.state == STOPPED:
            self.state, self._rested = ASLEEP if self.wake else RELAXING, 0.0

    def use_wake(self, gesture: str) -> None:
        """Follow a profile's wake gesture. A new one begins asleep."""
        if gesture != self.wake and self.state != STOPPED:
            self.state, self._rested = ASLEEP if gesture else RELAXING, 0.0
        self.wake = gesture

    def switch(self) -> None:
        """The wake gesture was made. It never ends a stop."""
        if self.state != STOPPED:
            self.state, self._rested = RELAXING if self.state == ASLEEP else ASLEEP, 0.0

    def interrupt(self) -> None:
        """What the wearer is doing began unseen, so it counts for nothing."""
        if self.state not in (STOPPED, ASLEEP):
            self.state, self._rested = RELAXING, 0.0

    def doubt(self, seconds: float) -> None:
        """A decision with no result."""
        self.fresh, self._rested, self._doubted = False, 0.0, self._doubted + seconds
        if self._doubted >= LATCH_AFTER:
            self.interrupt()

    def step(self, relaxed: bool, commands: bool, seconds: float) -> bool:
        """Whether this decision may act. `commands`: it is a gesture with a meaning."""
        self._doubted, self._rested = 0.0, self._rested + seconds if relaxed else 0.0
        if self._rested >= REST_SECONDS - 1e-9:
            self._has_rested = True
            self.state = ENGAGED if self.state == RELAXING else self.state
        self.fresh = self.state == ENGAGED and commands and self._has_rested
        self._has_rested &= not commands
        return self.state == ENGAGED

    def memory(self) -> list[Any]:
        return [self.state, self._rested, self._doubted, self._has_rested]

    def restore(self, memory: list[Any]) -> None:
        self.state, self._rested, self._doubted, self._has_rested = memory


class Machine:
    """Whatever turns decisions into commands, and remembers. It asks `engagement` first."""

    def __init__(self) -> None:
        self.engagement = Engagement()

    def apply(self, event: Event) -> None:
        if event.kind == STOP:
            self.engagement.stop()
            self.on_stop()
        elif event.kind == ENABLE:
            self.engagement.enable()
        elif event.kind == RESTORED:
            self.lose_track()
        elif event.kind == RESUME:
            self.resume(**event.data)
        elif event.kind == CHECKPOINT:
            self.engagement.restore(event.data["engagement"])
            if event.data["kind"] == type(self).__name__:  # A bag may be of another rig.
                self.restore(event.data["machine"])

    def hear(self, accepted: str) -> None:
        """Take each decision's accepted gesture, before the step: it may be the wake gesture."""
        if accepted and accepted == self.engagement.wake:
            self.engagement.switch()
            self.lose_track()

    def checkpoint(self) -> dict[str, Any]:
        """All that a bag needs to begin here, as plain data."""
        own = {"kind": type(self).__name__, "machine": self.memory()}
        return own | {"engagement": self.engagement.memory()}

    def interrupt(self) -> None:
        """The profile has changed."""
        self.engagement.interrupt()
        self.lose_track()

    def on_stop(self) -> None:
        self.lose_track()

    def lose_track(self) -> None:
        """The wearer may have moved unseen."""

    def resume(self, grasp: str, sigma: float, xi: float) -> None:
        """Go on from where a hand is."""

    def memory(self) -> Any:
        return None

    def restore(self, memory: Any) -> None:
        """Take back what `memory` gave."""


class EventQueue:
    """Recorded events, handed out as their samples come."""

    def __init__(self, events: Iterable[Event]) -> None:
        self._waiting = deque(events)

    def due(self, sample: int) -> Iterator[Event]:
        while self._waiting and self._waiting[0].sample <= sample:
            yield self._waiting.popleft()


class Parking:
    """Keeps a follower where it was stopped, until its input asks for something new."""

    def __init__(self) -> None:
        self.parked = False
        self._asked: object = None

    def park(self) -> None:
        self.parked, self._asked = True, None

    def holds(self, asked: object, own: object) -> bool:
        """An input that only catches up with the follower's `own` place is nothing new."""
        if self.parked:
            if self._asked is None or asked == own:
                self._asked = asked
            self.parked = asked == self._asked
        return self.parked
