"""The profile: all that was learned about a wearer, as JSON and arrays in one zip file."""

import hashlib
import io
import json
import zipfile
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from emg_processing.drives import Drives
from emg_processing.methods import Arrays, Examples, Method, find_method
from emg_processing.windows import Windowing
from emg_runtime import documents as doc
from emg_runtime.errors import UserError
from emg_runtime.files import write_atomically
from emg_runtime.samples import VOLTS_PER_UNIT, Stream

VERSION = 1
_RATE_TOLERANCE = 0.005  # Rates worked out from time stamps are rarely exact.
_LENGTH = doc.COUNT | {"maximum": 1_000_000}
_SCHEMA = doc.record(
    {
        "method": doc.TEXT,
        "classes": doc.list_of(doc.TEXT, 1),
        "stream": doc.record(
            {"rate": doc.POSITIVE, "channels": doc.COUNT, "unit": doc.TEXT, "kind": doc.TEXT}
        ),
        "windowing": doc.record(
            {"window": _LENGTH, "hop": _LENGTH, "rms_window": _LENGTH}
            | {"highpass": doc.NUMBER, "notches": doc.list_of(doc.POSITIVE)}
        ),
        "about": {"type": "object"},
    }
)


@dataclass(frozen=True, eq=False)
class Profile:
    method: str
    classes: tuple[str, ...]
    stream: Stream
    windowing: Windowing
    model: Arrays
    drives: Drives | None = None
    examples: Examples | None = None  # Some training windows, to refit without the recording.
    about: dict[str, Any] = field(default_factory=dict)  # Notes for people; never decoded from.

    @cached_property
    def decoder(self) -> Method:
        return find_method(self.method)(self.stream)

    def gain_for(self, stream: Stream, source: str) -> float:
        """The factor from a source's unit to this profile's. A source that differs is refused."""
        own = self.stream
        convertible = {stream.unit, own.unit} <= set(VOLTS_PER_UNIT)
        if (
            (stream.channels, stream.kind) != (own.channels, own.kind)
            or abs(stream.rate / own.rate - 1) > _RATE_TOLERANCE
            or (stream.unit and own.unit and stream.unit != own.unit and not convertible)
        ):
            raise UserError(
                f"The profile was trained on {own}, but {source} gives {stream}. Set the source "
                "to match (--rate, --channels, --unit, --kind), or make a profile for it: "
                "myoros train RECORDING -o PROFILE"
            )
        return VOLTS_PER_UNIT[stream.unit] / VOLTS_PER_UNIT[own.unit] if convertible else 1.0

    def save(self, path: str | Path) -> None:
        with write_atomically(Path(path).expanduser()) as file:
            file.write(self.to_bytes())

    def to_bytes(self) -> bytes:
        """The same profile always gives the same bytes."""
        header = {
            "format": "myoros-profile",
            "version": VERSION,
            "method": self.method,
            "classes": self.classes,
            "stream": asdict(self.stream),
            "windowing": asdict(self.windowing),
            "about": self.about,
        }
        parts = {"model": self.model, "drives": _arrays(self.drives)}
        parts["examples"] = _arrays(self.examples)
        members = {"profile.json": json.dumps(header, indent=1).encode()}
        for part, arrays in parts.items():
            for name, array in arrays.items():
                np.save(buffer := io.BytesIO(), array, allow_pickle=False)
                members[f"{part}/{name}.npy"] = buffer.getvalue()
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            for name, data in members.items():
                archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
        return buffer.getvalue()

    @classmethod
    def load(cls, path: str | Path) -> "Profile":
        return cls.from_bytes(read_profile_file(path), str(path))

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "The profile") -> "Profile":
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                profile = _unpack(archive, name)
            _try_out(profile)
        except UserError:
            raise
        except Exception as error:  # Damaged bytes can fail anywhere in zip, JSON or numpy.
            raise UserError(
                f"{name} is damaged, or is no myoros profile. Copy it again, or make a new one: "
                "myoros train RECORDING -o PROFILE"
            ) from error
        return profile


def read_profile_file(path: str | Path) -> bytes:
    try:
        return Path(path).expanduser().read_bytes()
    except OSError as error:
        raise UserError(
            f"Cannot read the profile {path}: {error.strerror}. Check the path, or make one: "
            "myoros train RECORDING -o PROFILE"
        ) from error


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _arrays(part: Drives | Examples | None) -> Arrays:
    return {each.name: getattr(part, each.name) for each in fields(part)} if part else {}


def _unpack(archive: zipfile.ZipFile, name: str) -> Profile:
    document = json.loads(archive.read("profile.json"))
    header = doc.check_document(document, name, "profile", VERSION, _SCHEMA)
    parts: dict[str, Arrays] = {"model": {}, "drives": {}, "examples": {}}
    for member in archive.namelist():
        if member.endswith(".npy"):
            part, key = member.removesuffix(".npy").split("/")
            parts[part][key] = np.load(io.BytesIO(archive.read(member)), allow_pickle=False)
            if not np.isfinite(parts[part][key]).all():
                raise ValueError(member)
    windowing = header["windowing"] | {"notches": tuple(header["windowing"]["notches"])}
    return Profile(
        header["method"],
        tuple(header["classes"]),
        Stream(**header["stream"]),
        Windowing(**windowing),
        parts["model"],
        Drives(**parts["drives"]) if parts["drives"] else None,
        Examples(**parts["examples"]) if parts["examples"] else None,
        header["about"],
    )


def _try_out(profile: Profile) -> None:
    profile.decoder.try_out(profile)
    if profile.drives and not np.isfinite(profile.drives(np.ones(profile.stream.channels))).all():
        raise ValueError("The drives do not fit the header.")
