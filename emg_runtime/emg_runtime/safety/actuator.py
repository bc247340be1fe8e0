"""The base of the last node before a real robot."""

from typing import Any

from rclpy.node import NodeNameNonExistentError

from emg_runtime.ros.node import ERROR, OK
from emg_runtime.ros.topics import TOPICS
from emg_runtime.safety.guarded import WATCH_PERIOD, GuardedNode
from emg_runtime.samples import LIVE, REPLAYED, SIMULATED

# The node of `ros2 bag play`. Its messages say what they said when recorded: that they are live.
_PLAYER = "rosbag2_player"
_PLAYS = "ros2 bag play publishes on this rig's topics, so the robot holds. End it, then enable."


class ActuatorNode(GuardedNode):
    """It starts disabled, and follows a live signal alone. A subclass extends `setup`."""

    starts_enabled = False

    @property
    def emulated(self) -> bool:
        """Whether an emulator stands in for the robot, which a simulated signal may then move."""
        return False

    def setup(self) -> None:
        self._allowed = self.setting("allow_simulated", False, "Follow a signal that is not live.")
        self._own_topics = {self.resolve_topic_name(topic) for topic in TOPICS}
        self._bag_plays = False
        if not self._allowed:
            self.every(WATCH_PERIOD, self._look_for_players)

    def may_follow(self, command: Any, doubt: str) -> bool:
        """`command` has a `tick` and `holding`. `doubt` is the driver's own."""
        tick = command.tick
        # The controller answers for its own hold, which must not keep `enable` from the driver.
        holding, tick.doubt = command.holding or bool(tick.doubt), ""
        return self.may_move(tick, self._not_live(tick.origin) or doubt) and not holding

    def _not_live(self, origin: str) -> str:
        if self._bag_plays:
            origin = f"{REPLAYED} by ros2 bag play"
        if self._allowed or origin in ("", LIVE) or (origin == SIMULATED and self.emulated):
            return ""
        return (
            f"the signal is {origin}; to let it move a real robot, pass --set allow_simulated=true"
        )

    def _look_for_players(self) -> None:
        plays = any(
            name == _PLAYER and self._plays_to_this_rig(namespace)
            for name, namespace in self.get_node_names_and_namespaces()
        )
        if plays != self._bag_plays:
            self._bag_plays = plays
            self.report("player", ERROR if plays else OK, _PLAYS if plays else "No bag plays.")

    def _plays_to_this_rig(self, namespace: str) -> bool:
        try:
            published = self.get_publisher_names_and_types_by_node(_PLAYER, namespace)
        except NodeNameNonExistentError:  # It has just ended.
            return False
        return any(topic in self._own_topics for topic, _ in published)
