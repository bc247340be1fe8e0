"""Keys and sliders that make the simulated wearer's gestures."""

from functools import partial
from typing import Any

from nicegui import ui

from emg_dashboard.calibration.flow import flow_of
from emg_dashboard.gestures import spoken
from emg_dashboard.link import Link
from emg_dashboard.view import heading, note, notify, panel
from emg_driver.protocol import USUAL_EFFORT, load_protocol
from emg_driver.sim.forearm import GESTURES

_REST = "neutral"
_TENSE_KEY, _TENSE = "c", 0.5


def wearer_controls(rig: Link) -> None:
    """Shows nothing unless the source is the simulated wearer."""
    if rig.steerable:
        with panel().classes("wearer"):
            _Controls(rig)


class _Controls:
    def __init__(self, rig: Link) -> None:
        self._rig = rig
        profile = rig.latest("emg/profile")
        cued = [step.cue.name for step in load_protocol(rig.protocol)]
        taught = [name for name in (profile.classes if profile else []) if name in GESTURES]
        names = dict.fromkeys([*cued, *taught])
        self._gestures = [name for name in names if name not in ("", _REST)]
        self._holds = not rig.has("emg/burst")  # A burst is over at once, and has no tension.
        self._buttons: dict[str, ui.button] = {}
        with ui.element("div").classes("line"):
            heading("Simulated wearer")
            tense = f"; hold {_TENSE_KEY.upper()} to co-contract" * self._holds
            note(f"No person is connected. Click a gesture or hold its key{tense}.")
        with ui.element("div").classes("line"):
            self._add_button("", "Auto", "")
            self._add_button(_REST, "Relax", "0")
            for key, name in enumerate(self._gestures, 1):
                self._add_button(name, spoken(name).capitalize(), str(key) if key < 10 else "")
            with ui.element("div").classes("sliders"):
                self._effort = self._add_slider("Effort", rig.intent.effort or USUAL_EFFORT)
                self._tension = self._add_slider(
                    "Co-contraction", rig.intent.cocontraction, self._holds
                )
        ui.keyboard(self._on_key, repeating=False, ignore=["input", "select", "textarea"])
        self._shown: str | None = None
        self._refresh()
        ui.timer(0.3, self._refresh)

    def _add_button(self, gesture: str, label: str, key: str) -> None:
        with ui.button(label, on_click=partial(self._make, gesture)) as button:
            if key:
                ui.label(key).classes("key").props("aria-hidden=true")
        self._buttons[gesture] = button.props("unelevated")

    def _add_slider(self, label: str, value: float, shown: bool = True) -> ui.slider:
        with ui.element("div") as box:
            note(label)
            slider = ui.slider(min=0, max=1, step=0.05, value=round(value, 2))
        slider.props["aria-label"] = label
        box.set_visibility(shown)
        if self._holds:
            slider.on_value_change(lambda: self._make(self._rig.intent.gesture or _REST))
        return slider.props("label dense")

    def _make(self, gesture: str) -> None:
        if flow_of(self._rig).runner:
            notify(False, "The wearer is in a calibration. Finish or cancel it first.")
            return
        self._rig.steer(gesture, self._effort.value, self._tension.value)
        self._refresh()

    def _on_key(self, event: Any) -> None:
        key, down = event.key.name.lower(), event.action.keydown
        if down and (event.modifiers.ctrl or event.modifiers.meta or event.modifiers.alt):
            return
        keyed = {str(number): name for number, name in enumerate([_REST, *self._gestures])}
        if key == _TENSE_KEY and self._holds and (down or self._tension.value == _TENSE):
            self._tension.set_value(_TENSE if down else 0.0)
        elif key in keyed and (down or self._rig.intent.gesture == keyed[key]):
            self._make(keyed[key] if down else _REST)

    def _refresh(self) -> None:
        if self._shown != self._rig.intent.gesture:
            self._shown = self._rig.intent.gesture
            for gesture, button in self._buttons.items():
                button.props["outline"] = gesture != self._shown
                button.props["aria-pressed"] = str(gesture == self._shown).lower()
