"""A robot in 3D from its URDF, with the rig's markers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from nicegui import ui
from nicegui.elements import scene as _three  # noqa: F401  Importing it serves three.js.
from visualization_msgs.msg import Marker

from emg_dashboard import meshes
from emg_dashboard.feed import Feed
from emg_runtime.documents.description import resolve_meshes
from emg_runtime.documents.urdf import Robot

_SOLIDS = {Marker.CUBE: "box", Marker.SPHERE: "sphere", Marker.CYLINDER: "cylinder"}
_LINES = {Marker.LINE_STRIP: "strip", Marker.LINE_LIST: "segments", Marker.ARROW: "strip"}
_GAUGES = ("sigma", "xi")  # Markers that stand in, in rviz, for what the page shows anyway.


class RobotScene(ui.element, component="scene.js"):
    """Follows robot_description, joint_states and markers, and the stiffness of a hand.

    If it `follows` nothing, it has the posture that it is told to `show`.
    """

    def __init__(self, rig: Feed, follows: bool = True) -> None:
        super().__init__()
        self._robot: Robot | None = None
        self._description = ""
        self._positions: dict[str, float] = {}
        self._sent: dict[str, Any] = {}
        rig.watch("robot_description", self._on_description, rate=2)
        if not follows:
            return
        rig.watch_all("joint_states", self._on_joints, rate=25)
        if rig.has("markers"):
            rig.watch_all("markers", self._on_markers)
        if rig.has("hand/command"):
            rig.watch(
                "hand/command", lambda it: self._send("tint", round(20 * it.xi) / 20), rate=10
            )

    def show(self, positions: Mapping[str, float]) -> None:
        self._positions |= positions
        self._send("pose", self._poses(self._positions))

    def show_ghost(self, positions: Mapping[str, float] | None) -> None:
        """A see-through second robot, or none."""
        self._send(
            "ghost", None if positions is None else self._poses({**self._positions, **positions})
        )

    def _on_description(self, description: Any) -> None:
        if description.data == self._description:
            return
        self._description = description.data
        self._robot = robot = Robot(resolve_meshes(description.data)[0])
        moving: set[str] = set()
        for joint in robot.joints.values():
            if joint.kind != "fixed" or joint.parent in moving:
                moving.add(joint.child)
        shapes = [
            {
                "link": it.link,
                "kind": it.kind,
                "scale": _scale(it.kind, it.size),
                "origin": _columns(it.origin),
                "rgba": it.rgba or (0.8, 0.82, 0.85, 1.0),
                "moves": it.link in moving,
                "address": meshes.offer(it.file) if it.kind == "mesh" else "",
            }
            for it in robot.visuals
            if it.kind in (*_SOLIDS.values(), "mesh")
        ]
        self._sent.clear()
        self.run_method("load", shapes, self._poses(self._positions))

    def _on_joints(self, states: list[Any]) -> None:
        for state in states[-4:]:  # An arm and its gripper each publish their own.
            named = zip(state.name, state.position, strict=False)
            self._positions |= {name: value for name, value in named if np.isfinite(value)}
        self._send("pose", self._poses(self._positions))

    def _on_markers(self, arrays: list[Any]) -> None:
        changes: dict[str, Any] = {}
        for marker in (marker for array in arrays[-20:] for marker in array.markers):
            if marker.action == Marker.DELETEALL:
                changes = {"": None}
            elif marker.ns not in _GAUGES and marker.type in _SOLIDS | _LINES:
                shown = marker.action != Marker.DELETE
                changes[f"{marker.ns}/{marker.id}"] = _marker(marker) if shown else None
        if changes:
            self._send("mark", list(changes.items()))

    def _poses(self, positions: Mapping[str, float]) -> dict[str, list[float]]:
        poses = self._robot.link_poses(positions) if self._robot else {}
        return {link: _columns(pose) for link, pose in poses.items()}

    def _send(self, method: str, value: Any) -> None:
        if self._robot and value != self._sent.get(method):
            self._sent[method] = value
            self.run_method(method, value)


def _scale(kind: str, size: tuple[float, ...]) -> tuple[float, ...]:
    if kind in ("box", "mesh"):
        return size
    return (2 * size[0], 2 * size[0], size[1] if kind == "cylinder" else 2 * size[0])


def _columns(pose: np.ndarray) -> list[float]:
    return pose.T.round(4).ravel().tolist()


def _marker(marker: Any) -> dict[str, Any]:
    turn, colour = marker.pose.orientation, marker.color
    points = [_xyz(point) for point in marker.points]
    if marker.type == Marker.ARROW and not points:
        points = [[0, 0, 0], [marker.scale.x, 0, 0]]
    return {
        "link": marker.header.frame_id,
        "kind": (_SOLIDS | _LINES)[marker.type],
        "position": _xyz(marker.pose.position),
        "turn": [*_xyz(turn), round(turn.w, 4)],
        "scale": _xyz(marker.scale),
        "points": points,
        "rgba": [colour.r, colour.g, colour.b, colour.a],
    }


def _xyz(vector: Any) -> list[float]:
    return [round(value, 4) for value in (vector.x, vector.y, vector.z)]
