"""Pose a picture of the hand with sliders, and save the poses as a grasp. Nothing real moves."""

from functools import partial
from typing import Any

import numpy as np
from nicegui import run, ui

from emg_dashboard.link import Link
from emg_dashboard.view import Page, button, note, notify, panel
from emg_dashboard.widgets.scene import RobotScene
from emg_runtime.errors import UserError
from synergy_controller.hand import load_hand
from synergy_controller.hand_file import add_grasp


class Editor:
    def __init__(self, rig: Link) -> None:
        self._file = rig.parameters("synergy_controller").get("hand", "ubhand")
        self._hand, self._folder = load_hand(self._file), rig.folder
        hand, grasps = self._hand, [it for it in self._hand.synergies if it]
        self._poses: dict[str, dict[str, float]] = {}
        self._sliders: dict[str, ui.slider] = {}
        with ui.element("div").classes("cards"):
            with panel("Preview").classes("wide-1 tall-2"):
                self._scene = RobotScene(rig, follows=False)
                note("The sliders move only this picture.")
            with panel("A new grasp").classes("wide-2 tall-2"):
                with ui.element("div").classes("line"):
                    start = ui.select(grasps, label="Start from", value=next(iter(grasps), None))
                    start.style("min-width: 9em").on_value_change(lambda it: self._start(it.value))
                    self._end = ui.toggle(["open", "closed"], value="closed", on_change=self._show)
                with ui.grid(columns="auto 1fr auto 1fr").style("align-items: center; width: 100%"):
                    limits = np.nan_to_num([hand.lower, hand.upper], posinf=np.pi, neginf=-np.pi)
                    for joint, (low, high) in zip(hand.joints, limits.T.tolist(), strict=True):
                        ui.label(joint)
                        slider = ui.slider(min=low, max=high, step=0.001, value=low).props("label")
                        slider.props["aria-label"] = joint
                        self._sliders[joint] = slider.on_value_change(partial(self._move, joint))
                with ui.element("div").classes("line"):
                    self._name = ui.input("Name")
                    self._gesture = ui.input("Gesture that selects it")
                    button("Save grasp", self._save, "save", main=True)
                self._saved = note()
        self._start(next(iter(grasps), ""))

    def _start(self, grasp: str) -> None:
        synergy = self._hand.synergies[grasp]
        for end, sigma in (("open", 0), ("closed", 1)):
            angles = (synergy.origin + sigma * synergy.direction).tolist()
            self._poses[end] = dict(zip(self._hand.joints, angles, strict=True))
        self._show()

    def _show(self) -> None:
        for joint, angle in list(self._poses[self._end.value].items()):
            self._sliders[joint].value = round(angle, 3)
        self._scene.show(self._poses[self._end.value])

    def _move(self, joint: str, event: Any) -> None:
        self._poses[self._end.value][joint] = event.value
        self._scene.show(self._poses[self._end.value])

    async def _save(self) -> None:
        name, gesture = self._name.value.strip(), self._gesture.value.strip()
        opened, closed = dict(self._poses["open"]), dict(self._poses["closed"])
        try:
            path = await run.io_bound(
                add_grasp, self._file, name, gesture, opened, closed, self._folder
            )
        except UserError as error:
            notify(False, str(error))
        else:
            self._saved.text = f"Saved {name}. To use it: myoros run hand --set hand={path}"


VIEWS = [Page("Grasps", Editor, needs=["synergy_controller", "robot_description"], order=80)]
