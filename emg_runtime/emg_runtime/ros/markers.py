"""Labels and bars that stand beside a robot in rviz."""

from dataclasses import dataclass

from visualization_msgs.msg import Marker

BLUE, ORANGE, _WHITE = (0.2, 0.6, 1.0), (1.0, 0.6, 0.1), (1.0, 1.0, 1.0)
Colour = tuple[float, float, float]


@dataclass(frozen=True)
class Signboard:
    """An upright plane at `x`. Lengths are in m."""

    frame: str
    text_height: float
    bar_width: float
    x: float = 0.0

    def text(self, name: str, text: str, y: float, z: float) -> Marker:
        marker = self._marker(name, Marker.TEXT_VIEW_FACING, y, z, _WHITE)
        marker.text, marker.scale.z = text, self.text_height
        return marker

    def bar(self, name: str, y: float, bottom: float, height: float, colour: Colour) -> Marker:
        height = max(height, 0.001)
        marker = self._marker(name, Marker.CUBE, y, bottom + height / 2, colour)
        marker.scale.x, marker.scale.y, marker.scale.z = self.bar_width, self.bar_width, height
        return marker

    def _marker(self, name: str, kind: int, y: float, z: float, colour: Colour) -> Marker:
        marker = Marker(ns=name, type=kind)
        marker.header.frame_id = self.frame
        marker.color.r, marker.color.g, marker.color.b, marker.color.a = *colour, 1.0
        marker.pose.position.x, marker.pose.position.y, marker.pose.position.z = self.x, y, z
        return marker
