"""The Calibrate page: one screen for each stage of the flow."""

from nicegui import ui

from emg_dashboard.calibration.cue_screen import cue_screen
from emg_dashboard.calibration.flow import Flow, Stage, flow_of
from emg_dashboard.calibration.review_screen import review_screen
from emg_dashboard.calibration.start_screen import start_screen
from emg_dashboard.link import Link
from emg_dashboard.view import Page, banner, button, follow, notify, panel


def build(rig: Link) -> None:
    flow = flow_of(rig)
    ui.context.client.on_connect(lambda: flow.count_watcher(+1))
    ui.context.client.on_disconnect(lambda: flow.count_watcher(-1))
    follow(lambda: (flow.changes, _can_redo(flow)), lambda: _screen(rig, flow))


def _can_redo(flow: Flow) -> bool:
    return bool(flow.stage == Stage.REVIEW and flow.runner and flow.runner.recording)


def _screen(rig: Link, flow: Flow) -> None:
    if flow.problem:
        banner(flow.problem, "bad")
    if flow.stage == Stage.IDLE:
        start_screen(rig, flow)
    elif flow.stage == Stage.CUEING and flow.runner:
        cue_screen(rig, flow, flow.runner)
    elif flow.stage == Stage.REVIEW and flow.review:
        review_screen(rig, flow, flow.review)
    else:
        with panel().classes("centred"):
            (_done if flow.stage == Stage.DONE else _working)(rig, flow)


def _working(rig: Link, flow: Flow) -> None:
    ui.label(flow.message).classes("words").props("role=status")
    bar = ui.linear_progress(show_value=False, size="8px").props("rounded")
    ui.timer(0.3, lambda: bar.set_value(flow.progress))
    button("Cancel", flow.cancel)


def _done(rig: Link, flow: Flow) -> None:
    async def enable() -> None:
        enabled, message = await rig.call("enable")
        if enabled:
            flow.leave()
            ui.navigate.to("/")
        else:
            notify(False, message)

    ui.icon("check_circle", size="56px", color="positive")
    ui.label("The profile is in use").classes("title").props("role=status")
    ui.label(flow.message)
    with ui.element("div").classes("line"):
        button("Enable the robot and go to Live", enable, "play_arrow", main=True)
        if flow.before:
            button("Undo", flow.undo, "undo")
        button("Back", flow.leave)


VIEWS = [Page("Calibrate", build, publishes=["emg/cue"], order=10)]
