"""Protocols: timed lists of cues, for a calibration or for the simulated wearer."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from emg_runtime.documents import schema as doc
from emg_runtime.errors import UserError
from emg_runtime.samples import Cue

_FOLDER = Path(__file__).parent / "protocols"
_STEP = doc.record(
    {"gesture": doc.TEXT, "seconds": doc.POSITIVE},
    {"effort": doc.SHARE, "cocontraction": doc.SHARE, "purpose": doc.TEXT},
)
_GROUP = doc.record({"steps": doc.list_of(_STEP, 1)}, {"repeat": doc.COUNT | {"maximum": 1000}})
_SCHEMA = doc.record({"description": doc.TEXT, "groups": doc.list_of(_GROUP, 1)})
USUAL_EFFORT = 0.5


@dataclass(frozen=True)
class Step:
    cue: Cue
    seconds: float
    cocontraction: float = 0.0


def load_protocol(*names: str) -> list[Step]:
    """The steps of shipped protocols or YAML files, one after another, each cue numbered.

    No cue gets the same number twice, for that marks a repetition that was redone.
    """
    made: Counter[Cue] = Counter()
    steps = []
    for step in _written_out(names):
        cue = Cue(step["gesture"], 0, step.get("effort", 0.0), step.get("purpose", ""))
        made[cue] += 1
        numbered = replace(cue, repetition=made[cue])
        steps.append(Step(numbered, step["seconds"], step.get("cocontraction", 0.0)))
    return steps


def describe_protocol(name: str) -> str:
    return _read(name)["description"]


def _written_out(names: tuple[str, ...]) -> Iterator[dict[str, Any]]:
    for name in names:
        for group in _read(name)["groups"]:
            yield from group["steps"] * group.get("repeat", 1)


def _read(name: str) -> dict[str, Any]:
    path = Path(name).expanduser() if Path(name).suffix else _FOLDER / f"{name}.yaml"
    if not path.is_file():
        shipped = ", ".join(sorted(each.stem for each in _FOLDER.glob("*.yaml")))
        raise UserError(f"There is no protocol {name!r}. Name one of {shipped}, or a YAML file.")
    return doc.load_document(path, "protocol", 1, _SCHEMA)
