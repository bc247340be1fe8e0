"""Shows each muscle's pressure beside the robot in rviz."""

from emg_msgs.msg import MuscleState
from visualization_msgs.msg import Marker, MarkerArray

from emg_runtime.node import RigNode
from pam_valve_driver.robot import PASCALS_PER_BAR

_BAR_HEIGHT, _BAR_WIDTH, _SPACING, _TEXT_HEIGHT = 0.25, 0.025, 0.07, 0.022
_FRONT, _LEFT, _BOTTOM = 0.15, 0.25, 0.06


class MuscleMarkersNode(RigNode):
    def setup(self) -> None:
        self._frame = self.setting("frame", "world", "The frame that the markers stand in.")
        self._state: MuscleState | None = None
        self._output = self.publisher("markers")
        self.subscribe("pam/state", self._on_state)
        self.every(0.1, self._draw)

    def _on_state(self, state: MuscleState) -> None:
        self._state = state

    def _draw(self) -> None:
        if not (state := self._state) or not self._output.get_subscription_count():
            return
        title = "bar\nsimulated" if state.simulated else "bar"
        markers = [self._text("title", title, _LEFT, _BOTTOM + _BAR_HEIGHT + 0.05)]
        for index, (name, pressure) in enumerate(zip(state.muscles, state.pressure, strict=True)):
            y, height = _LEFT + index * _SPACING, _BAR_HEIGHT * pressure / state.max_pressure
            bar = self._marker(name, Marker.CUBE, y, _BOTTOM + height / 2)
            bar.scale.x, bar.scale.y, bar.scale.z = _BAR_WIDTH, _BAR_WIDTH, max(height, 0.001)
            bar.color.r, bar.color.g, bar.color.b = 0.2, 0.6, 1.0
            label = f"{pressure / PASCALS_PER_BAR:.2f}"
            markers += [bar, self._text(f"{name}_label", label, y, _BOTTOM - 0.03)]
        self._output.publish(MarkerArray(markers=markers))

    def _text(self, name: str, text: str, y: float, z: float) -> Marker:
        marker = self._marker(name, Marker.TEXT_VIEW_FACING, y, z)
        marker.text, marker.scale.z = text, _TEXT_HEIGHT
        marker.color.r = marker.color.g = marker.color.b = 1.0
        return marker

    def _marker(self, name: str, kind: int, y: float, z: float) -> Marker:
        marker = Marker(ns=name, type=kind)
        marker.header.frame_id, marker.color.a = self._frame, 1.0
        marker.pose.position.x, marker.pose.position.y, marker.pose.position.z = _FRONT, y, z
        return marker
