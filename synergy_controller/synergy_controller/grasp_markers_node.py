"""Shows the grasp, σ and ξ beside the hand in rviz."""

from emg_msgs.msg import HandCommand
from visualization_msgs.msg import Marker, MarkerArray

from emg_runtime.node import RigNode
from emg_runtime.samples import SIMULATED

_BAR_HEIGHT, _BAR_WIDTH, _TEXT_HEIGHT = 0.15, 0.015, 0.016


class GraspMarkersNode(RigNode):
    def setup(self) -> None:
        self._frame = self.setting("frame", "world", "The frame that the markers stand in.")
        self._offset = self.setting("offset", 0.0, "Moves them along y, in m.")
        self._command = HandCommand()
        self._output = self.publisher("markers")
        self.subscribe("hand/command", self._on_command)
        self.every(0.2, self._draw)

    def _on_command(self, command: HandCommand) -> None:
        self._command = command

    def _draw(self) -> None:
        if not self._output.get_subscription_count():
            return
        command = self._command
        lines = [command.grasp or "selecting"]
        lines += ["HOLDING"] if command.holding else []
        lines += ["simulated"] if command.tick.origin == SIMULATED else []
        markers = [self._text("grasp", "\n".join(lines), 0.0, 0.38)]
        # rviz's font has no Greek letters.
        for name, value, y in [("sigma", command.sigma, -0.18), ("xi", command.xi, -0.12)]:
            height = max(value * _BAR_HEIGHT, 0.001)
            bar = self._marker(name, Marker.CUBE, y, 0.12 + height / 2)
            bar.scale.x, bar.scale.y, bar.scale.z = _BAR_WIDTH, _BAR_WIDTH, height
            bar.color.r, bar.color.g, bar.color.b = (
                (1.0, 0.6, 0.1) if name == "xi" else (0.2, 0.6, 1.0)
            )
            markers += [bar, self._text(f"{name}_label", f"{name}\n{value:.2f}", y, 0.09)]
        self._output.publish(MarkerArray(markers=markers))

    def _text(self, name: str, text: str, y: float, z: float) -> Marker:
        marker = self._marker(name, Marker.TEXT_VIEW_FACING, y, z)
        marker.text, marker.scale.z = text, _TEXT_HEIGHT
        marker.color.r = marker.color.g = marker.color.b = 1.0
        return marker

    def _marker(self, name: str, kind: int, y: float, z: float) -> Marker:
        marker = Marker(ns=name, type=kind)
        marker.header.frame_id, marker.color.a = self._frame, 1.0
        marker.pose.position.y, marker.pose.position.z = y + self._offset, z
        return marker
