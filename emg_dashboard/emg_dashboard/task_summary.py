"""What a task's card shows from the end of one run until the next begins."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from nicegui import ui

from emg_dashboard.downloads import report_button
from emg_dashboard.feed import Feed
from emg_dashboard.link import Link
from emg_dashboard.view import button, follow, heading, later, note, table
from emg_dashboard.wearing import choose
from emg_runtime.labels import Labels
from emg_study.reaching.task import READY

# A wearer's table from a bag, and what they played. None if it holds no trial of theirs.
Results = tuple[list[list[str]], Labels] | None


def task_summary(rig: Feed, results: Callable[[Path, str], Results]) -> None:
    def build(link: Link) -> None:
        if bag := _ended_bag(link):
            later(partial(results, bag, link.labels.wearer), partial(_show, link, bag))

    if isinstance(rig, Link):
        follow(lambda: (_ended_bag(rig), rig.recording, rig.labels), partial(build, rig), 0.3)


def _ended_bag(rig: Link) -> Path | None:
    state, bags = rig.task, [it.data for it in rig.recent("rig/recording") if it.data]
    ended = state and state.phase == READY and state.outcome
    return Path(bags[-1]) if ended and bags else None


def _show(rig: Link, bag: Path, results: Results) -> None:
    if not results:
        return
    rows, played = results
    heading("The task has ended")
    table(rows)
    note(f"It is kept in {bag}.")
    order = rig.design.runs(played.wearer) if rig.design else []
    with ui.element("div").classes("line"):
        report_button(bag)
        if rig.labels == played and played in order[:-1]:
            following = order[order.index(played) + 1]
            button(f"Next: {following}", partial(choose, rig, following), main=True)
