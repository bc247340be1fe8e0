"""The Practise page: follow a ghost hand's closure, and hold three levels of stiffness."""

import time
from functools import partial
from typing import Any

import numpy as np
from nicegui import ui

from emg_dashboard.exercises import CLOSURE, STIFFNESS, TOLERANCE, Attempt, Exercise
from emg_dashboard.library import Score
from emg_dashboard.link import SIGNAL_IS_BACK, Link
from emg_dashboard.results import score_rows
from emg_dashboard.view import Page, banner, button, follow, note, notify, panel, table
from emg_dashboard.views.grasp import grasp_settings, next_move, tone_switch
from emg_dashboard.wearer_controls import wearer_controls
from emg_dashboard.widgets.colours import BAD, BLUE
from emg_dashboard.widgets.plot import Plot, Series
from emg_dashboard.widgets.scene import RobotScene
from emg_runtime.errors import explain
from emg_runtime.safety.guarded import covered
from synergy_controller.hand import load_hand

_POINTS = 300
_BEGAN = time.time()
_NAMES = {"sigma": "closure σ", "xi": "stiffness ξ"}


class _Practice:
    def __init__(self, rig: Link) -> None:
        self._rig, self._settings = rig, grasp_settings(rig)
        self._hand = load_hand(rig.parameters("synergy_controller").get("hand", "ubhand"))
        self._attempt: Attempt | None = None
        self._labels, self._finished = rig.labels, 0
        self._last_sample: int | None = None
        wearer_controls(rig)
        with ui.element("div").classes("practice"):
            with panel("Robot"):
                self._scene = RobotScene(rig)
            with panel("Exercises"):
                tone_switch(rig)
                with ui.element("div").classes("line"):
                    for exercise in (CLOSURE, STIFFNESS):
                        button(exercise.title, partial(self._begin, exercise), "play_arrow")
                follow(self._prompt, lambda: banner(*self._prompt()))
                self._plot = Plot("time (s)", "closure σ, or stiffness ξ", 620, 220)
                follow(lambda: (self._finished, rig.labels), self._show_results)
        self._draw(Attempt(CLOSURE))
        rig.watch_all("hand/command", self._on_commands)

    def _begin(self, exercise: Exercise) -> None:
        self._attempt, self._last_sample = Attempt(exercise), None
        self._labels = self._rig.labels
        self._draw(self._attempt)

    def _obstacle(self) -> str:
        """Why the clock of the exercise stands still."""
        rig, grasp = self._rig.latest("rig/state"), self._rig.latest("grasp/state")
        if self._rig.signal_is_back:
            return f"{SIGNAL_IS_BACK}."
        if rig.hold or not grasp:
            remedy = " Press Enable." if rig.latched else ""
            return f"The robot is holding: {rig.hold or 'there is no signal yet'}.{remedy}"
        needs_grasp = self._attempt and self._attempt.exercise.follows == "sigma"
        return next_move(grasp, self._settings) if needs_grasp and not grasp.armed else ""

    def _prompt(self) -> tuple[str, str]:
        if not self._attempt:
            return "Choose an exercise. Each takes under half a minute.", ""
        if obstacle := self._obstacle():
            return obstacle, "warn"
        return self._attempt.exercise.instruction, ""

    def _on_commands(self, commands: list[Any]) -> None:
        if self._attempt and self._labels != self._rig.labels:  # It was someone else's.
            self._attempt = None
        attempt = self._attempt
        if not attempt or self._obstacle():
            self._last_sample = None
            self._scene.show_ghost(None)
            return
        for command in (it for it in commands if not it.holding):
            # A page may miss commands, so the time between them is read from their samples.
            tick, last = command.tick, self._last_sample
            seconds = covered(tick) if last is None else (tick.sample - last) / tick.rate
            attempt.add(getattr(command, attempt.exercise.follows), max(seconds, 0.0))
            self._last_sample = tick.sample
        if attempt.exercise.follows == "sigma":
            synergy = self._hand.synergies[commands[-1].grasp]
            angles = synergy.origin + synergy.direction * attempt.exercise.goal(attempt.now)
            self._scene.show_ghost(dict(zip(self._hand.joints, angles, strict=True)))
        else:
            self._scene.show_ghost(None)
        self._draw(attempt)
        if attempt.finished:
            self._attempt, self._finished = None, self._finished + 1
            self._keep(attempt)

    def _keep(self, attempt: Attempt) -> None:
        figures = attempt.exercise.title, attempt.score, attempt.rms_error, self._rig.simulated
        try:
            self._rig.library.add_score(Score(time.time(), *figures, *self._labels[1:]))
        except OSError as error:
            notify(False, f"The score, {attempt.score:.0%}, is not kept. {explain(error)}")

    def _draw(self, attempt: Attempt) -> None:
        exercise, every = attempt.exercise, len(attempt.times) // _POINTS + 1
        times, goals = np.transpose(exercise.course)
        self._plot.show(
            [
                Series("goal", times, goals, BAD, dashed=True, band=TOLERANCE),
                Series(
                    f"your {_NAMES[exercise.follows]}",
                    attempt.times[::every],
                    attempt.values[::every],
                    BLUE,
                ),
            ],
            (0, exercise.seconds),
            (0, 1),
        )

    def _show_results(self) -> None:
        wearer = self._rig.labels.wearer
        results = self._rig.library.scores()
        if not wearer:  # Earlier ones may be anybody's.
            results = [it for it in results if it.time > _BEGAN][-1:]
        if not results:
            note(
                f"The score is the share of the time that you stay within {TOLERANCE} of the goal."
            )
            return
        last = results[-1]
        kind = last.exercise, last.simulated, last.condition
        scores = [it.score for it in results if (it.exercise, it.simulated, it.condition) == kind]
        standing = f"Attempt {len(scores)}; {wearer}'s best is {max(scores):.0%}."
        with ui.element("div").classes("line").props("role=status"):
            ui.label(f"Score {last.score:.0%}").classes("title")
            origin = " The wearer is simulated." if last.simulated else ""
            note(
                f"{last.exercise}: RMS error {last.rms_error:.2f}. "
                f"{standing if wearer else 'Name a wearer to follow their progress.'}{origin}"
            )
        if wearer:
            table(score_rows(results))


VIEWS = [Page("Practise", _Practice, ["hand/command", "grasp_fsm", "synergy_controller"], order=15)]
