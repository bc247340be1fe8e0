"""What `myoros report` says about a live run's attempts in the physics twin."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.sections import Section
from emg_runtime.labels import Labels, labels_of

_VERDICTS = ("lifted", "held", "released", "crushed")


def grasp_sections(bags: Sequence[Path]) -> list[Section]:
    """One for each wearer, visit and condition. Empty if the bags hold no attempts."""
    groups: dict[str, list[Any]] = {}
    distinct = list(dict.fromkeys(bags))
    for bag in distinct:
        labels = Labels()
        for topic, message in read_messages(bag, ["study/grasp", "rig/labels"]):
            if topic == "rig/labels":
                labels = labels_of(message)
            else:
                unnamed = bag.absolute().name if len(distinct) > 1 else ""
                name = str(labels._replace(wearer=labels.wearer or unnamed))
                groups.setdefault(name, []).append(message)
    return [_section(name, trials) for name, trials in groups.items()]


def _section(name: str, trials: list[Any]) -> Section:
    rows = [
        [
            it.object,
            it.grasp,
            *("yes" if getattr(it, each) else "no" for each in _VERDICTS),
            f"{it.peak_force:.1f}",
        ]
        for it in trials
    ]
    completed = sum(it.released and not it.crushed for it in trials)
    return Section(
        "Grasps (simulated physics)" + (f": {name}" if name else ""),
        [f"{completed} of {len(trials)} objects were lifted, held and released uncrushed."],
        [[["object", "grasp", *_VERDICTS, "peak grip, N"], *rows]],
    )
