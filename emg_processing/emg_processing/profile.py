"""The profile: all that was learned about a wearer, as JSON and arrays in one zip file."""

import hashlib
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from emg_processing import archive
from emg_processing.drives import Drives, usual_drive_classes
from emg_processing.filters import StreamFilter
from emg_processing.methods import Arrays, Examples, Method, find_method
from emg_processing.quality import ADVICE, Excuses
from emg_processing.takes import is_rest
from emg_processing.windows import Windowing
from emg_runtime import documents as doc
from emg_runtime.errors import UserError
from emg_runtime.files import write_atomically
from emg_runtime.samples import VOLTS_PER_UNIT, Stream

VERSION = 2
_RATE_TOLERANCE = 0.005  # Rates worked out from time stamps are rarely exact.
_LENGTH = doc.COUNT | {"maximum": 1_000_000}
_LARGEST_WINDOW = 4_000_000  # Values, over all channels.
_LARGEST_STATISTIC = 1e30
_EXCUSE = {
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
            {"rate": doc.POSITIVE, "channels": doc.COUNT, "unit": doc.TEXT, "kind": doc.TEXT}
        ),
        "windowing": doc.record(
            {"window": _LENGTH, "hop": _LENGTH, "rms_window": _LENGTH}
            | {"highpass": doc.NUMBER, "notches": doc.list_of(doc.POSITIVE) | {"maxItems": 64}}
        ),
        "about": {"type": "object", "properties": {"trained_on": doc.list_of(doc.TEXT)}},
    },
    {
        "excused": doc.list_of(_EXCUSE),
        "drive_classes": doc.list_of(doc.TEXT) | {"maxItems": 2},
        "held_out_accuracy": doc.SHARE | {"type": ["number", "null"]},
        "doubt": doc.TEXT,
    },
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
    excused: Excuses = ()  # The signal faults that the calibration had too.
    drive_classes: tuple[str, ...] = ()  # The closing and the opening gesture, if it has drives.
    held_out_accuracy: float | None = None  # The mean over classes. None: it was not tested.
    doubt: str = ""  # Why no robot may run on it, with the remedy. Empty if one may.

    @cached_property
    def decoder(self) -> Method:
        return find_method(self.method)(self.stream)

    @property
    def untrained(self) -> bool:
        """It is a method's own starting point, and has seen no recording."""
        return "trained_on" not in self.about

    def check_drivable(self, name: str) -> None:
        if self.doubt:
            raise UserError(f"No robot runs on {name}. {self.doubt}")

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
            "excused": self.excused,
            "drive_classes": self.drive_classes,
            "held_out_accuracy": self.held_out_accuracy,
            "doubt": self.doubt,
        }
        parts = {"model": self.model, "drives": _arrays(self.drives)}
        parts["examples"] = _arrays(self.examples)
        return archive.pack(header, parts)

    @classmethod
    def load(cls, path: str | Path) -> "Profile":
        return cls.from_bytes(read_profile_file(path), str(path))

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "The profile") -> "Profile":
        try:
            profile = _unpack(data, name)
            with np.errstate(all="ignore"):
                _try_out(profile)
                if profile.drives and not profile.drive_classes:  # Version 1 did not name them.
                    profile = replace(profile, drive_classes=_likely_drive_classes(profile))
        except UserError:
            raise
        except archive.TooLargeError as error:
            raise UserError(
                f"{name} is too large for a profile: {error}. Check the path, or make a new one: "
                "myoros train RECORDING -o PROFILE"
            ) from error
        except Exception as error:  # Damaged bytes can fail anywhere in zip, JSON or numpy.
            raise UserError(
                f"{name} is damaged, or is no myoros profile. Copy it again, or make a new one: "
                "myoros train RECORDING -o PROFILE"
            ) from error
        return profile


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


def _arrays(part: Drives | Examples | None) -> Arrays:
    return {each.name: getattr(part, each.name) for each in fields(part)} if part else {}


def _unpack(data: bytes, name: str) -> Profile:
    with archive.Reader(data) as reader:
        header = doc.check_document(reader.header(), name, "profile", VERSION, _SCHEMA)
        parts = reader.arrays(("model", "drives", "examples"))
    windowing = header["windowing"] | {"notches": tuple(header["windowing"]["notches"])}
    if any(isinstance(windowing[key], float) for key in ("window", "hop", "rms_window")):
        raise ValueError("A length is not whole.")
    return Profile(
        header["method"],
        tuple(header["classes"]),
        Stream(**header["stream"]),
        Windowing(**windowing),
        parts["model"],
        Drives(**parts["drives"]) if parts["drives"] else None,
        Examples(**parts["examples"]) if parts["examples"] else None,
        header["about"],
        tuple(map(tuple, header.get("excused", ()))),
        tuple(header.get("drive_classes", ())),
        header.get("held_out_accuracy"),
        header.get("doubt", ""),
    )


def _likely_drive_classes(profile: Profile) -> tuple[str, ...]:
    """The classes whose levels look most like the two synergies, or else those of usual names."""
    drives, examples, decoder = profile.drives, profile.examples, profile.decoder
    usual = usual_drive_classes(profile.classes)
    if not (drives and examples and decoder.drops_channels) or (decoder.published and all(usual)):
        return usual
    levels = decoder.levels(examples.statistics)
    means = np.array([levels[examples.labels == it].mean(0) for it in range(len(profile.classes))])
    means -= means.min(axis=0)
    likeness = means @ drives.synergies / (np.linalg.norm(means, axis=1, keepdims=True) + 1e-30)
    likeness[[is_rest(name) for name in profile.classes]] = -np.inf
    return tuple(profile.classes[best] for best in likeness.argmax(axis=0))


def _try_out(profile: Profile) -> None:
    """Whatever does not fit together must fail now, not while a robot moves."""
    stream, windowing, decoder = profile.stream, profile.windowing, profile.decoder
    if windowing.window * stream.channels > _LARGEST_WINDOW:
        raise archive.TooLargeError(f"a window has over {_LARGEST_WINDOW} values")
    StreamFilter(stream.rate, windowing.highpass, windowing.notches)
    if any(array.ndim != decoder.axes.get(key, array.ndim) for key, array in profile.model.items()):
        raise ValueError("An array has the wrong number of axes.")
    decoder.try_out(profile)
    if drives := profile.drives:
        shapes = drives.synergies.shape[::-1], drives.unmixing.shape, drives.rest.shape
        if shapes != ((2, stream.channels), (2, stream.channels), (2,)):
            raise ValueError("The drives do not fit the header.")
    if profile.examples and decoder.drops_channels:
        _check_examples(profile, profile.examples)


def _check_examples(profile: Profile, examples: Examples) -> None:
    """They are first used when an electrode fails."""
    decoder, statistics, labels = profile.decoder, examples.statistics, examples.labels
    one = decoder.statistics(np.ones((1, profile.stream.channels, profile.windowing.window)))
    if (
        statistics.shape != (len(labels), *one.shape[1:])
        or {it.shape for it in (labels, examples.repetitions, examples.seconds)} != {(len(labels),)}
        or labels.dtype.kind != "i"
        or np.unique(labels).tolist() != list(range(len(profile.classes)))
        or not np.abs(statistics).max() < _LARGEST_STATISTIC
        or not decoder.levels(statistics).min() >= 0
        or not np.isfinite(decoder.features(statistics[:1], profile.model)).all()
    ):
        raise ValueError("The examples do not fit the header.")
