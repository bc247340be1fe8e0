"""A node's publishers and subscriptions, as they report to the supervisor."""

from collections.abc import Callable
from typing import Any

from emg_msgs.msg import Link
from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

from emg_runtime.errors import UserError
from emg_runtime.ros.runner import end_run
from emg_runtime.ros.topics import COMMAND, TOPICS

# For a subscription that is destroyed in mid-run. A QoS event just then would crash the executor.
NO_EVENTS = SubscriptionEventCallbacks(use_default_callbacks=False)


class End:
    """Until its rig is ready, no signal passes: the topics may still be another rig's."""

    def __init__(self, topic: str, name: str, is_ready: Callable[[], bool]) -> None:
        self.name, self._entry, self._is_ready = name, TOPICS[topic], is_ready
        self._waits = self._entry.recorded and not self._entry.latched
        self._empty = self._entry.latched

    def matched(self) -> int:
        """How many other ends it has found."""
        raise NotImplementedError

    def link(self) -> Link:
        return Link(topic=self.name, matched=self.matched(), empty=self._empty)

    def _passes(self) -> bool:
        self._empty = False
        return not self._waits or self._is_ready()


class Output(End):
    def __init__(self, node: Node, topic: str, name: str, is_ready: Callable[[], bool]) -> None:
        super().__init__(topic, name, is_ready)
        entry = self._entry
        # A command's receiver keeps only the newest, but the recorder must get them all.
        qos = entry.deep_qos if entry.qos is COMMAND else entry.qos
        self._publisher = node.create_publisher(entry.type, name, qos)
        self.hidden: Output | None = None  # The copy that only this run obeys.

    def matched(self) -> int:
        return self._publisher.get_subscription_count()

    def publish(self, message: Any) -> None:
        if self.hidden:
            self.hidden.publish(message)
        if self._passes():
            self._publisher.publish(message)


class Input(End):
    @property
    def suits_publishers(self) -> bool:
        """The signal may come from a lab's own driver."""
        return self.name == "emg/raw"

    def listen(
        self, node: Node, callback: Callable[[Any], None], qos: QoSProfile | None, raw: bool
    ) -> None:
        def hear(message: Any) -> None:
            if self._passes():
                try:
                    callback(message)
                except UserError as error:  # The executor would print its traceback.
                    end_run(error)

        entry = self._entry
        # The depth of a latched topic limits its history, not what a subscriber may queue.
        qos = qos or (entry.deep_qos if entry.latched else entry.qos)
        events = NO_EVENTS if self.suits_publishers else None
        self._subscription = node.create_subscription(
            entry.type, self.name, hear, qos, raw=raw, event_callbacks=events
        )
        self._node, self._hear, self._depth, self._raw = node, hear, qos.depth, raw
        self._reliable = qos.reliability == ReliabilityPolicy.RELIABLE

    def suit_publisher(self) -> None:
        """A reliable end never hears a best-effort publisher, so become best effort for one."""
        if not self._reliable or self.matched():
            return
        offers = self._node.get_publishers_info_by_topic(self._subscription.topic_name)
        if any(it.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT for it in offers):
            self._node.destroy_subscription(self._subscription)
            qos = QoSProfile(depth=self._depth, reliability=ReliabilityPolicy.BEST_EFFORT)
            self._reliable = False
            self._subscription = self._node.create_subscription(
                self._entry.type, self.name, self._hear, qos, raw=self._raw
            )

    def matched(self) -> int:
        return self._subscription.get_publisher_count()
