"""The Wearers page: who is here, what a study asks of them next, and their progress."""

from functools import partial

from nicegui import ui

from emg_dashboard.in_use import profile_problem, profile_words
from emg_dashboard.link import Link
from emg_dashboard.results import Run, completed, run_rows, runs_in, score_rows
from emg_dashboard.view import Page, banner, button, follow, later, note, panel, table
from emg_dashboard.wearing import choose
from emg_runtime.labels import LONGEST_NAME, Labels
from emg_study.design import Design


def build(rig: Link) -> None:
    follow(lambda: (rig.labels, rig.recording, profile_words(rig)), lambda: _page(rig), 0.3)


def _page(rig: Link) -> None:
    if problem := profile_problem(rig):
        with banner(problem, "warn"):
            button("Calibrate", lambda: ui.navigate.to("/calibrate"), main=True)
    with panel("Who is wearing the band?"):
        _form(rig)
    if design := rig.design:
        with panel("The study"):
            note("Each wearer's runs, in their counterbalanced order. Click one to take it up.")
            bags = [bag for it in rig.library.everyone() for bag in it.bags()]
            later(lambda: completed(runs_in(bags)), partial(_study, rig, design))
    with panel(f"Progress of {rig.labels.wearer}" if rig.labels.wearer else "Progress"):
        if rig.labels.wearer:
            later(lambda: runs_in(rig.library.bags()), partial(_progress, rig))
        else:
            note("Name a wearer, and their scores and tasks are listed here by day.")


def _form(rig: Link) -> None:
    async def apply() -> None:
        await choose(rig, Labels(*(it.value or "" for it in fields)))

    design = rig.design or Design([], [], [], {})
    offered = [[*design.wearers, *rig.library.wearers()], design.visits, design.conditions]
    with ui.element("div").classes("line"):
        fields = [
            ui.input(name.capitalize(), value=value, autocomplete=options)
            for name, value, options in zip(Labels._fields, rig.labels, offered, strict=True)
        ]
        for field in fields:
            field.props(f"dense outlined maxlength={LONGEST_NAME}").classes("field")
            field.on("keydown.enter", apply)
        button("Apply", apply, "check", main=True)
    note("A new name makes a new wearer. A change of wearer or of profile stops the robot.")


def _study(rig: Link, design: Design, done: set[Labels]) -> None:
    for wearer in design.wearers:
        with ui.element("div").classes("entry").props("role=group") as entry:
            entry.props["aria-label"] = wearer
            ui.label(wearer).classes("text-weight-medium who")
            for run in design.runs(wearer):
                name, icon = str(run._replace(wearer="")), "check" if run in done else ""
                each = button(name, partial(choose, rig, run), icon, main=run == rig.labels)
                each.props["aria-label"] = f"{run}{', done' * (run in done)}"


def _progress(rig: Link, runs: list[Run]) -> None:
    own = [it for it in runs if it[0].player == rig.labels.wearer]
    if scores := rig.library.scores():
        table(score_rows(scores))
    if own:
        table(run_rows(own))
    if not (own or scores):
        note("Nothing yet. Practice scores and tasks are listed here by day.")


VIEWS = [Page("Wearers", build, order=80)]
