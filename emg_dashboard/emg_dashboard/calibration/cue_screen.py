"""During a calibration: the gesture, its timer, and what comes next."""

import math

import numpy as np
from nicegui import ui

from emg_dashboard.calibration.cue_runner import CueRunner
from emg_dashboard.calibration.flow import Flow
from emg_dashboard.calibration.prompter import LEAD_IN, Prompter, is_gesture
from emg_dashboard.gestures import instruction, picture, spoken
from emg_dashboard.library import minutes
from emg_dashboard.link import Link
from emg_dashboard.pace import each_frame, page_has_caught_up
from emg_dashboard.view import banner, button, follow, note, panel
from emg_dashboard.widgets.canvas import Canvas, circle, line, text
from emg_dashboard.widgets.colours import BLUE, GREY, INK, ORANGE, PALE
from emg_dashboard.widgets.heat_map import signal_view
from emg_dashboard.widgets.meters import Meter, Meters
from emg_dashboard.widgets.radar import Radar
from emg_dashboard.widgets.sound import Sound
from emg_driver.protocol import Step
from emg_processing.learning.examples import IGNORE, POSITION

_GO_HERTZ, _RELAX_HERTZ = 880, 440


def thumbnail(name: str) -> ui.element:
    if drawing := picture(name):
        return ui.html(drawing, sanitize=False).classes("picture")
    return ui.icon("pan_tool").classes("picture")


def cue_screen(rig: Link, flow: Flow, runner: CueRunner) -> None:
    with panel():
        with ui.element("div").classes("cue"):
            follow(lambda: runner.prompter.step, lambda: _now(runner), 0.04)
            with ui.element("div").classes("stack"):
                timer = Canvas("The time left for this step", 200, 200)
                follow(lambda: _next_state(runner.prompter), lambda: _next(runner.prompter))
        progress = Meters()
        with ui.element("div").classes("line"):
            pause = button("Pause", lambda: _toggle(runner), "pause", main=True)
            redo = button("Redo", lambda: runner.prompter.redo(), "replay")
            button("Cancel", flow.cancel)
            ui.space()
            beeps, sound = ui.switch("Beeps", value=True), Sound()
        follow(lambda: runner.prompter.paused, lambda: _why_paused(runner))
    with panel(), ui.element("div").classes("cue"):
        signal_view(rig, "low")
        radar = Radar(width=200)
    rig.watch("emg/quality", lambda quality: radar.show(quality.levels))
    ui.timer(0.2, lambda: ui.run_javascript(f"getHtmlElement({pause.id})?.focus()"), once=True)
    heard, longest = LEAD_IN, 1.0

    def refresh() -> None:
        nonlocal heard, longest
        prompter = runner.prompter
        step, latest, to_go = prompter.step, prompter.latest, prompter.seconds_to_go
        if beeps.value and step != heard and (is_gesture(step) or is_gesture(heard)):
            sound.beep(_GO_HERTZ if is_gesture(step) else _RELAX_HERTZ)
        heard, longest = step, max(longest, to_go)
        _draw_timer(timer, prompter)
        progress.show([Meter("Progress", 1 - to_go / longest, f"{minutes(to_go)} left")])
        pause.set_text("Resume" if prompter.paused else "Pause")
        pause.set_icon("play_arrow" if prompter.paused else "pause")
        redo.set_text(f"Redo {spoken(latest.cue.name)}" if latest else "Redo")
        redo.set_enabled(bool(latest))

    each_frame(0.07, refresh)


def _toggle(runner: CueRunner) -> None:
    if runner.prompter.paused:
        runner.prompter.resume()
    else:
        runner.pause()


def _why_paused(runner: CueRunner) -> None:
    if runner.prompter.paused:
        reason = f": {runner.paused_because}" if runner.paused_because else ""
        banner(f"Paused{reason}. Resume starts this step again.", "warn")


def _now(runner: CueRunner) -> None:
    async def confirm() -> None:
        if runner.shown != step and await page_has_caught_up() and prompter.step == step:
            runner.shown = step

    prompter = runner.prompter
    step = prompter.step
    ui.timer(0.2, confirm)
    name = step.cue.name if is_gesture(step) else "neutral"
    with ui.element("div").classes("now go" if is_gesture(step) else "now"):
        thumbnail(name)
        with ui.element("div").classes("stack").props("role=alert"):
            title, words = "Get ready" if step is LEAD_IN else "Relax", instruction(name)
            if is_gesture(step):
                title = _title(step)
            elif step.cue.purpose == IGNORE:
                title, words = "Move your arm", "Reach, lift and turn it, with the hand loose."
            elif step.cue.purpose.startswith(POSITION):
                title, words = step.cue.purpose.capitalize(), "Go there, and stay for what follows."
            ui.label(title).classes("figure")
            ui.label(words).classes("words")
            if is_gesture(step):
                ui.label(_effort(step)).classes("words")
            if is_gesture(step) and step.cue.repetition:
                note(f"Repetition {step.cue.repetition} of {prompter.repetitions(step)}")


def _next_state(prompter: Prompter) -> tuple[Step | None, Step | None]:
    return prompter.upcoming, prompter.latest


def _next(prompter: Prompter) -> None:
    upcoming, latest = _next_state(prompter)
    new = upcoming and not (latest and _title(latest) == _title(upcoming))
    with ui.element("div").classes("next warn" if new else "next"):
        if upcoming:
            thumbnail(upcoming.cue.name)
            with ui.element("div"):
                ui.label("Next, a change" if new and latest else "Next")
                ui.label(_title(upcoming)).classes("heading")
        else:
            ui.label("Nearly done").classes("heading")


def _title(step: Step) -> str:
    return spoken(step.cue.name).capitalize()


def _effort(step: Step) -> str:
    if step.cue.purpose == IGNORE:
        return "With the fingers loose. The robot learns to ignore this."
    if step.cue.effort >= 1:
        return "As hard as you can."
    return f"At {step.cue.effort:.0%} of your strength." if step.cue.effort else "Firmly, not hard."


def _draw_timer(timer: Canvas, prompter: Prompter) -> None:
    step = prompter.step
    colour, word = (ORANGE, "go") if is_gesture(step) else (BLUE, "rest")
    angles = np.linspace(0, 2 * np.pi * prompter.left / step.seconds, 48)
    timer.draw(
        [
            circle(100, 100, 84, stroke=PALE, width=18),
            line(100 + 84 * np.c_[np.sin(angles), -np.cos(angles)], colour, 18),
            text(100, 94, str(math.ceil(prompter.left)), INK, 60),
            text(100, 140, "paused" if prompter.paused else word, GREY, 18),
        ]
    )
