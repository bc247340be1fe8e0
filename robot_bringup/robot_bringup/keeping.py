"""Sees to it, before a run, that a task's results are kept and say whose they are."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from emg_runtime.labels import Labels, new_bag, wearer_folder
from emg_runtime.parameters import convert
from emg_study.design import load_design

_TASKS = ("emg_study/screen_task", "emg_study/arm_task", "emg_study/prosthesis")
_NOTHING = "none"  # As the argument `record` or `task`.


def bag_for(
    rig: str,
    nodes: dict[str, Any],
    arguments: dict[str, str],
    given: Mapping[str, str],
    tell: Callable[[str], None],
) -> str:
    """The bag that the run begins with. With a dashboard, a task makes its own at each Start."""
    labels = Labels(*(arguments.get(it, "") for it in Labels._fields)).checked()
    if study := arguments.get("study"):
        load_design(Path(study).expanduser())
    bag, tasks = arguments["record"], _tasks(nodes, arguments)
    waits = "dashboard" in nodes and all(
        convert(f"{it}.wait", given.get(f"{it}.wait", True), True) for it in tasks
    )
    if bag == _NOTHING:
        if tasks:
            tell("Nothing is recorded, so the results of this task will not be kept.")
        return ""
    if bag or not tasks or waits or _replays(arguments):
        return bag
    folder = wearer_folder(Path(arguments["folder"]).expanduser(), labels.wearer)
    tell(f"Recording to {(bag := str(new_bag(folder, rig)))}")
    return bag


def direct_tasks(
    nodes: dict[str, Any],
    parameters: dict[str, dict[str, Any]],
    arguments: dict[str, str],
    asked_for: str,
    replays_events: bool,
) -> None:
    """Have each task wait for Start, and record itself. `asked_for` is the user's `record`."""
    for own in (parameters[name] for name in _tasks(nodes, arguments)):
        if _replays(arguments):
            own.pop("folder", None)
            if not replays_events:  # No recorded Start will come.
                own.pop("wait", None)
        elif "dashboard" in nodes:
            own.setdefault("wait", True)
            if asked_for != _NOTHING:
                own.setdefault("folder", arguments["folder"])


def _tasks(nodes: dict[str, Any], arguments: dict[str, str]) -> list[str]:
    if arguments.get("task") == _NOTHING:
        return []
    return [name for name, node in nodes.items() if node["run"] in _TASKS]


def _replays(arguments: dict[str, str]) -> bool:
    return arguments["source"].startswith("replay:")
