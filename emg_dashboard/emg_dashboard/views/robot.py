"""The robot in 3D."""

from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.scene import RobotScene


def build(rig: Feed) -> None:
    RobotScene(rig)
    if rig.has("hand/command"):
        with ui.element("div").classes("line"):
            note("soft")
            ui.element("div").classes("ramp")
            note("stiff")


VIEWS = [Card("Robot", build, needs=["robot_description"], order=10, height=2)]
