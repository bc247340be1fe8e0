"""Shows the grasp, σ and ξ beside the hand in rviz."""

from emg_msgs.msg import HandCommand
from rclpy.serialization import deserialize_message, serialize_message
from visualization_msgs.msg import MarkerArray

from emg_runtime.ros.markers import BLUE, ORANGE, Signboard
from emg_runtime.ros.node import RigNode
from emg_runtime.samples import SIMULATED

_BAR_HEIGHT, _BAR_WIDTH, _TEXT_HEIGHT = 0.15, 0.015, 0.016


class GraspMarkersNode(RigNode):
    def setup(self) -> None:
        frame = self.setting("frame", "world", "The frame that the markers stand in.")
        self._board = Signboard(frame, _TEXT_HEIGHT, _BAR_WIDTH)
        self._offset = self.setting("offset", 0.0, "Moves them along y, in m.")
        self._command = serialize_message(HandCommand())
        self._output = self.publisher("markers")
        self.subscribe("hand/command", self._on_command, raw=True)  # Few of them are drawn.
        self.every(0.2, self._draw)

    def _on_command(self, command: bytes) -> None:
        self._command = command

    def _draw(self) -> None:
        if not self._output.matched():
            return
        command = deserialize_message(self._command, HandCommand)
        lines = [command.grasp or "selecting"]
        lines += ["HOLDING"] if command.holding else []
        lines += ["simulated"] if command.tick.origin == SIMULATED else []
        board = self._board
        markers = [board.text("grasp", "\n".join(lines), self._offset, 0.38)]
        # rviz's font has no Greek letters.
        for name, value, side, colour in [
            ("sigma", command.sigma, -0.18, BLUE),
            ("xi", command.xi, -0.12, ORANGE),
        ]:
            y = self._offset + side
            markers.append(board.bar(name, y, 0.12, value * _BAR_HEIGHT, colour))
            markers.append(board.text(f"{name}_label", f"{name}\n{value:.2f}", y, 0.09))
        self._output.publish(MarkerArray(markers=markers))
