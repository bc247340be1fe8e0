"""Protocols: timed lists of cues, for a calibration or for the simulated wearer."""

from dataclasses import dataclass
from pathlib import Path

from emg_runtime import documents as doc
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


def load_protocol(name: str) -> list[Step]:
    """The steps of a shipped protocol, or of a YAML file, with repetitions written out."""
    path = Path(name) if Path(name).suffix else _FOLDER / f"{name}.yaml"
    if not path.is_file():
        shipped = ", ".join(sorted(each.stem for each in _FOLDER.glob("*.yaml")))
        raise UserError(f"There is no protocol {name!r}. Name one of {shipped}, or a YAML file.")
    return [
        Step(
            Cue(step["gesture"], repetition, step.get("effort", 0.0), step.get("purpose", "")),
            step["seconds"],
            step.get("cocontraction", 0.0),
        )
        for group in doc.load_document(path, "protocol", 1, _SCHEMA)["groups"]
        for repetition in range(1, group.get("repeat", 1) + 1)
        for step in group["steps"]
    ]
