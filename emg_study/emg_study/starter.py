"""When a run of a task begins: on Start, and once its bag is open."""

import math
from pathlib import Path

from emg_msgs.msg import Engagement, Tick
from emg_msgs.msg import Labels as LabelsMessage
from std_srvs.srv import Trigger

from emg_runtime.labels import Labels, labels_of
from emg_runtime.ros.node import RigNode
from emg_runtime.safety.engagement import START, STOP
from emg_study.keeper import Keeper

_START_DELAY = 0.25  # Of the signal's time, so that a replay starts at the same sample.
_BAG_BEGINS_WITHIN = 2.5


class Starter:
    """Gives its node the settings `player`, `wait` and `folder`."""

    def __init__(self, node: RigNode, task: str) -> None:
        self._name = node.setting("player", "", "The name in the report, if there is no wearer.")
        self.waits = node.setting("wait", False, "Wait for start, and again after the last set.")
        folder = node.setting("folder", "", "With wait: where each run is recorded.")
        keeps = folder and self.waits
        self._keeper = Keeper(node, Path(folder).expanduser().absolute()) if keeps else None
        self._task, self._labels = task, Labels()
        self._started: int | None = None  # The sample of Start.
        self._bag_age: float | None = None  # While a bag that was asked for has yet to begin.
        self._start_again = node.create_client(Trigger, "start") if keeps else None
        node.subscribe("rig/labels", self._on_labels)

    @property
    def player(self) -> str:
        return self._labels.wearer or self._name

    @property
    def starting(self) -> bool:
        return self._opening or self._started is not None

    @property
    def unrecorded(self) -> bool:
        """A run ought to be recorded, and would not be."""
        return bool(self._keeper and not self._keeper.bag)

    def hear(self, event: Engagement, idle: bool) -> None:
        if event.kind == STOP:
            self._started = self._bag_age = None
        elif event.kind == START and idle and self._started is None:
            if self._keeper and self.unrecorded:
                self._bag_age = 0.0
                self._keeper.begin(self._task, self._labels)
            elif self._bag_age is None:
                self._started = event.sample

    def begins(self, tick: Tick, seconds: float) -> bool:
        """Call at each tick between runs."""
        if self._bag_age is not None and self._opening:
            self._bag_age += math.inf if tick.gap else seconds
            # The window fills anew where a bag begins, and until then a Start is refused.
            if self._start_again and self._bag_age > _BAG_BEGINS_WITHIN and not tick.doubt:
                self._bag_age = None  # A Start inside the bag lets it replay to the same trials.
                self._start_again.call_async(Trigger.Request())
        if self._started is None or tick.sample < self._started + _START_DELAY * tick.rate:
            return False
        self._started = None
        return True

    def end(self) -> None:
        if self._keeper:
            self._keeper.end()

    @property
    def _opening(self) -> bool:
        return self._bag_age is not None and not self.unrecorded

    def _on_labels(self, labels: LabelsMessage) -> None:
        self._labels = labels_of(labels)
