"""The arm task's hand, stands and object as markers, for rviz and the dashboard."""

import numpy as np
from emg_msgs.msg import TaskState
from visualization_msgs.msg import Marker, MarkerArray

from arm_controller.chain import Chain
from arm_controller.poses import quaternion_of
from emg_runtime.samples import SIMULATED
from emg_study.reaching.arenas import PALM_THICKNESS, PALM_WIDTH
from emg_study.reaching.task import REACH

_HAND_LENGTH, _OBJECT_HEIGHT, _STAND_WIDTH, _STAND_HEIGHT = 0.17, 0.12, 0.03, 0.17
_SHELL, _PALM, _STAND = (0.86, 0.87, 0.89), (0.08, 0.38, 0.74), (0.55, 0.58, 0.63)
_LIVE, _NEXT = (0.1, 0.62, 0.35), (0.72, 0.8, 0.75)


def table_markers(
    state: TaskState, chain: Chain, axes: np.ndarray, origin: np.ndarray
) -> MarkerArray:
    """The hand hangs from the tool; its palm faced forward when the tool was at `origin`."""
    table = origin.copy()
    table[:3, :3] = axes.T
    hand, root = np.linalg.inv(origin) @ table, chain.robot.root
    top = -_HAND_LENGTH - 0.02
    markers: list[Marker] = []

    def add(kind: int, frame: str, pose: np.ndarray, at: tuple, size: tuple, rgb: tuple) -> None:
        marker = Marker(ns="task", id=len(markers), type=kind, frame_locked=True)
        place, turn, scale = marker.pose.position, marker.pose.orientation, marker.scale
        marker.header.frame_id, colour = frame, marker.color
        place.x, place.y, place.z = (pose @ [*at, 1])[:3].tolist()
        turn.x, turn.y, turn.z, turn.w = quaternion_of(pose).tolist()
        scale.x, scale.y, scale.z = size
        colour.r, colour.g, colour.b, colour.a = *rgb, 1.0
        markers.append(marker)

    size = PALM_WIDTH, PALM_THICKNESS - 0.004, _HAND_LENGTH
    add(Marker.CUBE, chain.tip, hand, (0, -0.002, -_HAND_LENGTH / 2), size, _SHELL)
    at = 0, PALM_THICKNESS / 2 - 0.002, -0.6 * _HAND_LENGTH
    add(Marker.CUBE, chain.tip, hand, at, (PALM_WIDTH - 0.01, 0.004, 0.7 * _HAND_LENGTH), _PALM)
    size = 2 * state.radius, 2 * state.radius, _OBJECT_HEIGHT
    colour = _LIVE if state.phase == REACH else _NEXT
    add(Marker.CYLINDER, root, table, (*state.target, top + _OBJECT_HEIGHT / 2), size, colour)
    for place in np.reshape(state.places, (-1, 2)):
        size = _STAND_WIDTH, _STAND_WIDTH, _STAND_HEIGHT
        add(Marker.CYLINDER, root, table, (*place, top - _STAND_HEIGHT / 2), size, _STAND)
    if state.tick.origin == SIMULATED:
        add(Marker.TEXT_VIEW_FACING, root, table, (0, 0, 0.5), (0.0, 0.0, 0.05), _SHELL)
        markers[-1].text = SIMULATED
    return MarkerArray(markers=markers)
