"""The twin's object and stands, as markers."""

from visualization_msgs.msg import Marker, MarkerArray

from arm_controller.poses import quaternion_of
from emg_study.twin.outcome import Outcome
from emg_study.twin.placement import Solid

_TYPES = {"box": Marker.CUBE, "cylinder": Marker.CYLINDER, "sphere": Marker.SPHERE}
_STAND, _CRUSHED = (0.45, 0.47, 0.5, 1.0), (0.9, 0.15, 0.15, 0.9)
_WHOLE = (0.95, 0.75, 0.25, 0.85)


def scene_markers(frame: str, solid: Solid, stands: list[Solid], outcome: Outcome) -> MarkerArray:
    colours = [_CRUSHED if outcome.crushed else _WHOLE] + [_STAND] * len(stands)
    markers = []
    for number, (each, colour) in enumerate(zip([solid, *stands], colours, strict=True)):
        marker = Marker(ns="twin", id=number, type=_TYPES[each.shape])
        marker.header.frame_id = frame
        at, turn, scale = marker.pose.position, marker.pose.orientation, marker.scale
        at.x, at.y, at.z = each.pose[:3, 3].tolist()
        turn.x, turn.y, turn.z, turn.w = quaternion_of(each.pose).tolist()
        scale.x, scale.y, scale.z = each.extent.tolist()
        marker.color.r, marker.color.g, marker.color.b, marker.color.a = colour
        markers.append(marker)
    return MarkerArray(markers=markers)
