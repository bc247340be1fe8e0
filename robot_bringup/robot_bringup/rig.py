"""Rig files: the one description of a rig's nodes and their parameters."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_runtime.documents import schema as doc
from emg_runtime.errors import UserError

_FOLDER = Path(__file__).parent / "rigs"
_DEEPEST = 8
_CONDITIONS = ("when", "unless", "own_process")
_SCALAR = {"type": ["string", "number", "boolean"]}
_NAME = {"pattern": "^[a-z][a-z0-9_]*$"}
_NODE = doc.record(
    {},
    {
        "run": doc.TEXT | {"pattern": r"^\w+/\w+$"},
        "parameters": doc.map_of({"anyOf": [_SCALAR, doc.list_of(_SCALAR)]}),
        "when": doc.map_of(_SCALAR),
        "unless": doc.map_of(_SCALAR),
        "own_process": {"anyOf": [doc.FLAG, doc.map_of(_SCALAR)]},
        "listener": doc.FLAG,
        "awaited": doc.FLAG,
        "decides": doc.FLAG,
        "mount": doc.TEXT,
        "script": doc.TEXT,
    },
)
_ARGUMENT = doc.record(
    {}, {"default": _SCALAR, "description": doc.TEXT, "choices": doc.list_of(_SCALAR, 1)}
)
_SCHEMA = doc.record(
    {},
    {
        "description": doc.TEXT,
        "extends": doc.TEXT,
        "urdf": doc.TEXT,
        "rviz": doc.TEXT,
        "wearer": doc.record(
            {},
            dict.fromkeys(("source", "calibration", "script", "method", "kind"), doc.TEXT)
            | {"profile": {"enum": ["needed", "optional"]}}
            | {"rate": doc.POSITIVE, "channels": doc.COUNT},
        ),
        "arguments": doc.map_of(_ARGUMENT) | {"propertyNames": _NAME},
        "nodes": doc.map_of(_NODE) | {"propertyNames": _NAME},
    },
)


@dataclass(frozen=True)
class Rig:
    name: str
    arguments: dict[str, dict[str, Any]]
    nodes: dict[str, dict[str, Any]]
    wearer: dict[str, Any]
    urdf: str
    rviz: str
    description: str = ""


def shipped_rigs() -> list[str]:
    return sorted(path.stem for path in _FOLDER.glob("*.yaml") if path.stem != "base")


def load_rig(name: str) -> Rig:
    """`name` is a shipped rig, or the path of a rig file."""
    file = _read(name, Path(), _DEEPEST)
    nodes = file.get("nodes", {})
    if "supervisor" not in nodes or "wearer" not in file or name == "base":
        raise UserError(f"{name} is not a whole rig. It must extend base, or another rig.")
    if incomplete := [node for node, about in nodes.items() if "run" not in about]:
        raise UserError(f"{name}: the node {incomplete[0]} needs `run: PACKAGE/NODE`.")
    return Rig(
        Path(name).stem,
        file.get("arguments", {}),
        nodes,
        file["wearer"],
        file.get("urdf", ""),
        file.get("rviz", ""),
        file.get("description", ""),
    )


def as_text(value: Any) -> str:
    """Arguments are text, as on a command line."""
    return str(value).lower() if isinstance(value, bool) else str(value)


def _read(name: str, folder: Path, depth: int) -> dict[str, Any]:
    shipped = not Path(name).suffix
    path = _FOLDER / f"{name}.yaml" if shipped else folder / Path(name).expanduser()
    if shipped and not path.is_file():
        raise UserError(
            f"There is no rig called {name!r}. Choose one of {', '.join(shipped_rigs())}, or give "
            "the path of a rig file."
        )
    if not depth:
        raise UserError(f"{path}: `extends` goes round in a circle. Remove one.")
    file = doc.load_document(path, "rig", 1, _SCHEMA)
    parent = file.pop("extends", None)
    return _merge(_read(parent, path.parent, depth - 1), file) if parent else file


def _merge(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """Mappings merge, but a node's conditions are replaced whole."""
    return base | {
        key: _merge(base[key], value)
        if isinstance(value, dict) and isinstance(base.get(key), dict) and key not in _CONDITIONS
        else value
        for key, value in changes.items()
    }
