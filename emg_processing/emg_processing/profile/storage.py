"""A profile's fields as a file, and the migration of older versions."""

import hashlib
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_processing.dsp.windows import Windowing
from emg_processing.profile import archive
from emg_processing.profile.parts import Drives, Examples
from emg_processing.quality.monitor import ADVICE
from emg_runtime.documents import schema as doc
from emg_runtime.errors import UserError
from emg_runtime.samples import RING, Stream

VERSION = 2
_PARTS = ("model", "drives", "examples", "everyday")
_LENGTH = doc.COUNT | {"maximum": 1_000_000}
_FAULT = {
    "type": "array",
    "items": [{"type": "integer"}, {"enum": list(ADVICE)}, doc.POSITIVE],
    "minItems": 3,
    "maxItems": 3,
}
_SCHEMA = doc.record(
    {
        "method": doc.TEXT,
        "classes": doc.list_of(doc.TEXT, 1) | {"maxItems": 1000},
        "stream": doc.record(
            {"rate": doc.POSITIVE, "channels": doc.COUNT, "unit": doc.TEXT, "kind": doc.TEXT},
            {"names": doc.list_of(doc.TEXT), "layout": doc.TEXT},
        ),
        "windowing": doc.record(
            {"window": _LENGTH, "hop": _LENGTH, "rms_window": _LENGTH}
            | {"highpass": doc.NUMBER, "notches": doc.list_of(doc.POSITIVE) | {"maxItems": 64}}
        ),
        "about": {"type": "object", "properties": {"trained_on": doc.list_of(doc.TEXT)}},
    },
    {
        "known_faults": doc.list_of(_FAULT),
        "drive_classes": doc.list_of(doc.TEXT) | {"maxItems": 2},
        "held_out_accuracy": doc.SHARE | {"type": ["number", "null"]},
        "doubt": doc.TEXT,
        "brief": doc.list_of(doc.TEXT),
        "wake": doc.TEXT,
        "selection": doc.TEXT,
        "level_range": doc.list_of(doc.NUMBER) | {"maxItems": 2},
    },
)


def pack(fields: dict[str, Any]) -> bytes:
    header = {"format": "myoros-profile", "version": VERSION} | fields
    header |= {key: asdict(fields[key]) for key in ("stream", "windowing")}
    parts = {key: header.pop(key) or {} for key in _PARTS}
    return archive.pack(
        header, {key: it if isinstance(it, dict) else vars(it) for key, it in parts.items()}
    )


def unpack(data: bytes, name: str) -> dict[str, Any]:
    with archive.Reader(data) as reader:
        header = doc.check_document(_migrated(reader.header()), name, "profile", VERSION, _SCHEMA)
        parts = reader.arrays(_PARTS)
    if any(isinstance(header["windowing"][key], float) for key in ("window", "hop", "rms_window")):
        raise ValueError("A length is not whole.")
    return _frozen(header) | {
        "stream": Stream(**_frozen(header["stream"])),
        "windowing": Windowing(**_frozen(header["windowing"])),
        "known_faults": tuple(map(tuple, header.get("known_faults", ()))),
        "model": parts["model"],
        "everyday": parts["everyday"],
        "drives": Drives(**parts["drives"]) if parts["drives"] else None,
        "examples": Examples(**parts["examples"]) if parts["examples"] else None,
    }


def read_profile_file(path: str | Path) -> bytes:
    try:
        return archive.read(Path(path).expanduser())
    except OSError as error:
        raise UserError(
            f"Cannot read the profile {path}: {error.strerror}. Check the path, or make one: "
            "myoros train RECORDING -o PROFILE"
        ) from error


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _migrated(header: Any) -> Any:
    """Version 1 has no names, and is one ring. Its method tells the classes of its drives."""
    if isinstance(header, dict) and header.get("version") == 1:
        header["known_faults"] = header.pop("excused", [])
        header["stream"]["layout"] = RING
    return header


def _frozen(values: dict[str, Any]) -> dict[str, Any]:
    return {key: tuple(it) if isinstance(it, list) else it for key, it in values.items()}
