"""The reaching tasks: the helicopter game, the Fitts' law task, and the arm's table from above."""

from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from nicegui import ui

from emg_dashboard.feed import Feed
from emg_dashboard.link import SIGNAL_IS_BACK
from emg_dashboard.results import run_rows, runs_in
from emg_dashboard.task_summary import Results, task_summary
from emg_dashboard.view import Card, note
from emg_dashboard.widgets.canvas import Canvas, Shape, box, circle, line, polygon, text
from emg_dashboard.widgets.colours import BLUE, GOOD, GREY, INK, LINE, ORANGE, PALE
from emg_runtime.labels import Labels
from emg_study.reaching.arenas import KNOCKED, PALM_THICKNESS, PALM_WIDTH, REACHED
from emg_study.reaching.targets import ARM, FITTS, HELICOPTER
from emg_study.reaching.task import BREAK, DONE, REACH, READY, WAITING

_SIZE = 400.0
_TRAIL = 150  # States.
_GOALS = {
    HELICOPTER: "Fly to the helipad",
    FITTS: "Stay in the target",
    ARM: "Touch it with the palm",
}
_CABIN = [(np.cos(a) * 7, np.sin(a) * 12 - 1) for a in np.linspace(0, 2 * np.pi, 16)]
_TAIL = [(-2.5, 8), (2.5, 8), (1.2, 26), (6, 26), (6, 29), (-6, 29), (-6, 26), (-1.2, 26)]

Place = Callable[[Any], np.ndarray]


def build(rig: Feed) -> None:
    trail: deque[np.ndarray] = deque(maxlen=_TRAIL)
    task_summary(rig, _results)
    with ui.element("div").classes("line").style("align-items: flex-start; gap: 20px"):
        with ui.element("div").style("flex: 2 1 280px"):
            canvas = Canvas("The task", _SIZE, _SIZE)
        with ui.element("div").classes("stack").style("flex: 1 1 200px"):
            headline = ui.label("Starting").classes("title two-lines")
            clock = ui.label().classes("figure")
            progress, last = ui.label(), note()
            own_name, own_score = note(), ui.label().classes("figure").style(f"color: {BLUE}")
            rival_name, rival_score = note(), ui.label().classes("figure").style(f"color: {ORANGE}")

    def show(state: Any) -> None:
        if state.phase == REACH:
            trail.append(np.array(state.position))
        else:
            trail.clear()
        canvas.draw(picture(state, list(trail)))
        headline.text = SIGNAL_IS_BACK if rig.signal_is_back else _headline(state)
        clock.text = "" if state.phase == READY else _clock(state)
        trials = f" of {state.trials}" if state.trials else ""
        progress.text = f"Set {state.set} of {state.last_set}, trial {state.trial}{trials}"
        last.text = _last_trial(state)
        for part in (last, own_name, own_score, rival_name, rival_score):
            part.set_visibility(state.phase != READY)
        own_name.text, own_score.text = f"Score: {state.player}", str(state.score)
        contested = state.rival or state.rival_score
        rival_name.text = f"Score: {state.rival or 'the rival'}" if contested else ""
        rival_score.text = str(state.rival_score) if contested else ""

    rig.watch("study/state", show, rate=30)


def _results(bag: Path, wearer: str) -> Results:
    own = [it for it in runs_in([bag]) if wearer in ("", it[0].player)]
    return (run_rows(own), Labels(wearer, own[-1][0].visit, own[-1][0].condition)) if own else None


def picture(state: Any, trail: list[np.ndarray]) -> list[Shape]:
    extent, middle = 1.0, np.zeros(2)
    if state.task == ARM:
        far = np.abs(state.places).max(initial=0.1)
        extent, middle = far + 1.2 * PALM_WIDTH, np.array([0, far / 2])
    scale = _SIZE / 2 / extent

    def place(points: Any) -> np.ndarray:
        return _SIZE / 2 + (np.asarray(points) - middle) * [scale, -scale]

    shapes = [box(0, 0, _SIZE, _SIZE, PALE)]
    shapes += [line(place([-arm, arm]), LINE) for arm in 8 / scale * np.eye(2)]
    shapes += _targets(state, place, state.radius * scale)
    shapes += [line(place(trail), "#8fb4e3", 2)] if len(trail) > 1 else []
    spin = 20 * state.seconds if state.phase == REACH else 0.8
    if state.task == ARM:
        return shapes + _hand(state, place)
    for position, colour in [(state.rival_position, ORANGE), (state.position, BLUE)][
        not state.rival :
    ]:
        x, y = place(position)
        shapes += (
            [circle(x, y, 5, colour, "#fff")]
            if state.task == FITTS
            else _helicopter(x, y, spin, colour)
        )
    return shapes


def _targets(state: Any, place: Place, radius: float) -> list[Shape]:
    (x, y), reaching = place(state.target), state.phase == REACH
    if state.task == ARM:  # Shown early: someone must move the real object there.
        stands = [
            circle(a, b, 0.6 * radius, LINE) for a, b in place(np.reshape(state.places, (-1, 2)))
        ]
        return [*stands, circle(x, y, radius, GOOD if reaching else "", GOOD, 2)]
    if not reaching:
        return []
    if state.task == FITTS:
        return [circle(x, y, radius, "#dff3e8", GOOD, 2), circle(x, y, radius * state.dwell, GOOD)]
    ring = circle(x, y, 0.8 * radius, "", "#fff")
    return [circle(x, y, radius, GOOD), ring, text(x, y + 1, "H", "#fff", radius)]


def _helicopter(x: float, y: float, spin: float, colour: str) -> list[Shape]:
    at = np.array([x, y])
    skids = [line(np.add(at, [(side, -9), (side, 9)]), GREY, 2) for side in (-10, 10)]
    blades = [22 * np.array([np.cos(turn), np.sin(turn)]) for turn in (spin, spin + np.pi / 2)]
    body = [polygon(at + part, colour) for part in (_TAIL, _CABIN)]
    rotor = [line([at - blade, at + blade], INK, 2) for blade in blades]
    return [*skids, *body, circle(x, y - 7, 4, "#d8ebff"), *rotor, circle(x, y, 2.5, INK)]


def _hand(state: Any, place: Place) -> list[Shape]:
    half = np.array([PALM_WIDTH, -PALM_THICKNESS if state.turned else PALM_THICKNESS]) / 2
    corners = place(state.position + half * [(-1, 1), (1, 1), (1, -1), (-1, -1)])
    return [polygon(corners, "#fff", GREY), line(corners[:2], BLUE, 5)]


def _headline(state: Any) -> str:
    if state.hold:
        return f"Paused: {state.hold}"
    if state.phase == WAITING:
        return "Waiting for the arm" if state.task == ARM else "Waiting for the rival"
    phases = {REACH: _GOALS.get(state.task, ""), BREAK: "Break between sets", DONE: "Finished"}
    return (phases | {READY: "Press Start when you are ready"}).get(state.phase, "Relax")


def _clock(state: Any) -> str:
    if state.phase == REACH:
        return f"{state.seconds:.1f} s"
    minutes, seconds = divmod(int(np.ceil(state.seconds * (state.phase != DONE))), 60)
    return f"{minutes}:{seconds:02}"


def _last_trial(state: Any) -> str:
    words = {REACHED: f"{state.last_seconds:.1f} s", KNOCKED: "knocked over", "": "none yet"}
    return f"Last trial: {words.get(state.outcome, 'out of time')}"


VIEWS = [Card("Task", build, needs=["study/state"], order=5, width=2, height=2)]
