"""Shows each muscle's pressure beside the robot in rviz."""

from emg_msgs.msg import MuscleState
from visualization_msgs.msg import MarkerArray

from emg_runtime.ros.markers import BLUE, Signboard
from emg_runtime.ros.node import RigNode
from pam_valve_driver.robot import PASCALS_PER_BAR

_BAR_HEIGHT, _BAR_WIDTH, _SPACING, _TEXT_HEIGHT = 0.25, 0.025, 0.07, 0.022
_FRONT, _LEFT, _BOTTOM = 0.15, 0.25, 0.06


class MuscleMarkersNode(RigNode):
    def setup(self) -> None:
        frame = self.setting("frame", "world", "The frame that the markers stand in.")
        self._board = Signboard(frame, _TEXT_HEIGHT, _BAR_WIDTH, _FRONT)
        self._state: MuscleState | None = None
        self._output = self.publisher("markers")
        self.subscribe("pam/state", self._on_state)
        self.every(0.1, self._draw)

    def _on_state(self, state: MuscleState) -> None:
        self._state = state

    def _draw(self) -> None:
        if not (state := self._state) or not self._output.matched():
            return
        title = "bar\nsimulated" if state.simulated else "bar"
        markers = [self._board.text("title", title, _LEFT, _BOTTOM + _BAR_HEIGHT + 0.05)]
        for index, (name, pressure) in enumerate(zip(state.muscles, state.pressure, strict=True)):
            y, height = _LEFT + index * _SPACING, _BAR_HEIGHT * pressure / state.max_pressure
            bar = self._board.bar(name, y, _BOTTOM, height, BLUE)
            label = f"{pressure / PASCALS_PER_BAR:.2f}"
            markers += [bar, self._board.text(f"{name}_label", label, y, _BOTTOM - 0.03)]
        self._output.publish(MarkerArray(markers=markers))
