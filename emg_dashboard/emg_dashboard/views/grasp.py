"""The grasp state machine, closure and stiffness, and the tone that follows the stiffness."""

from typing import Any

from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.gestures import spoken
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.canvas import Canvas, Shape, box, line, polygon, text
from emg_dashboard.widgets.colours import BLUE, GREY, INK, ORANGE, PALE
from emg_dashboard.widgets.meters import Meter, Meters
from emg_dashboard.widgets.sound import Sound
from emg_runtime.settings import make_settings
from grasp_fsm.settings import SELECTING, GraspSettings

_SOFT_HERTZ, _STIFF_HERTZ = 220, 880
_ROW, _BOX, _RIGHT = 32, 96, 270


def grasp_settings(rig: Feed) -> GraspSettings:
    return make_settings(GraspSettings, "grasp_fsm", rig.parameters("grasp_fsm"))


def next_move(state: Any, settings: GraspSettings) -> str:
    if state.state == SELECTING:
        gestures = ", ".join(map(spoken, settings.selection()))
        return f"Hold a gesture to select its grasp: {gestures}."
    if not state.armed:
        return "Selected. Relax, and then the hand can close."
    if state.closed:
        return "Open your hand to let go. Co-contract to stiffen."
    return f"Make a fist to close. Hold “{spoken(settings.release)}” to leave the grasp."


def tone_switch(rig: Feed) -> None:
    sound = Sound()
    switch = ui.switch("Tone").classes("corner")
    switch.props["title"] = "Its pitch rises with the stiffness."

    def play(reference: Any) -> None:
        if switch.value:
            sound.sustain(_SOFT_HERTZ + (_STIFF_HERTZ - _SOFT_HERTZ) * reference.xi)

    rig.watch("grasp/reference", play, rate=10)


def build(rig: Feed) -> None:
    settings = grasp_settings(rig)
    tone_switch(rig)
    diagram = Canvas("The state machine", 380, _ROW * (len(settings.selection()) + 0.7))
    meters, hint = Meters(), note().classes("two-lines")

    def show_state(state: Any) -> None:
        diagram.draw(_diagram(settings, state.state))
        hint.set_text(next_move(state, settings))

    def show_reference(reference: Any) -> None:
        meters.show(
            [
                Meter("closure σ", reference.sigma, f"{reference.sigma:.2f}"),
                Meter("stiffness ξ", reference.xi, f"{reference.xi:.2f}", ORANGE),
            ]
        )

    diagram.draw(_diagram(settings, SELECTING))
    rig.watch("grasp/state", show_state)
    rig.watch("grasp/reference", show_reference, rate=10)


def _diagram(settings: GraspSettings, active: str) -> list[Shape]:
    def state(name: str, x: float, y: float, height: float) -> list[Shape]:
        fill, ink = (BLUE, "white") if name == active else (PALE, INK)
        return [box(x, y, _BOX, height, fill), text(x + _BOX / 2, y + height / 2, name, ink, 14)]

    bottom = _ROW * len(settings.selection()) - 6
    shapes = state(SELECTING, 0, 0, bottom)
    for row, (gesture, grasp) in enumerate(settings.selection().items()):
        y = _ROW * row + 19
        shapes += state(grasp, _RIGHT, _ROW * row, _ROW - 6)
        shapes += [
            line([(_BOX + 3, y), (_RIGHT - 8, y)], GREY, 1),
            polygon([(_RIGHT - 2, y), (_RIGHT - 9, y - 4), (_RIGHT - 9, y + 4)], GREY),
            text((_BOX + _RIGHT) / 2, y - 9, spoken(gesture), GREY),
            line([(_RIGHT + _BOX, y - 6), (378, y - 6)], GREY, 1),
        ]
    back, middle = bottom + 21, _BOX / 2
    return [
        *shapes,
        line([(378, 13), (378, back), (middle, back), (middle, bottom + 8)], GREY, 1),
        polygon([(middle, bottom + 2), (middle - 4, bottom + 9), (middle + 4, bottom + 9)], GREY),
        text((_BOX + _RIGHT) / 2, back - 9, spoken(settings.release), GREY),
    ]


VIEWS = [Card("Grasp", build, needs=["grasp/reference", "grasp_fsm"], order=40)]
