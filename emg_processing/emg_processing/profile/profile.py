"""A profile, and whether a signal fits it."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from emg_processing.dsp.filters import StreamFilter
from emg_processing.dsp.windows import Windowing
from emg_processing.profile import archive, storage
from emg_processing.profile.parts import Arrays, Drives, Examples
from emg_processing.profile.registry import make_method
from emg_processing.quality.monitor import KnownFaults
from emg_runtime.channels import has_real_names, listed, match_channels
from emg_runtime.documents.files import write_atomically
from emg_runtime.errors import UserError
from emg_runtime.samples import VOLTS_PER_UNIT, Stream

_RATE_TOLERANCE = 0.005  # Rates worked out from time stamps are rarely exact.
_LARGEST_WINDOW = 4_000_000  # Values, over all channels.


@dataclass(frozen=True, eq=False)
class Profile:
    """All that was learned about a wearer. `train` and `adapt` make one."""

    method: str  # Its SPEC.
    classes: tuple[str, ...]
    stream: Stream
    windowing: Windowing
    model: Arrays
    drives: Drives | None = None
    examples: Examples | None = None  # Some training windows, to refit without the recording.
    about: dict[str, Any] = field(default_factory=dict)  # Where it came from; never decoded from.
    known_faults: KnownFaults = ()  # The signal faults that the calibration had too.
    drive_classes: tuple[str, ...] = ()  # The closing and the opening gesture, if it has drives.
    held_out_accuracy: float | None = None  # The mean over classes. None: it was not tested.
    doubt: str = ""  # Why no robot may run on it, with the remedy. Empty if one may.
    selection: str = ""  # The --channels that it was trained with.
    level_range: tuple[float, ...] = ()  # The middle channel's RMS, when quiet and when loud.
    brief: tuple[str, ...] = ()  # The classes that were taught as brief gestures.
    wake: str = ""  # The gesture that switches between asleep and engaged. It is no class.
    everyday: Arrays = field(default_factory=dict)  # Windows to ignore, and of the wake gesture.

    @property
    def untrained(self) -> bool:
        """It is a method's own starting point, and has seen no recording."""
        return "trained_on" not in self.about

    @property
    def pretrained(self) -> bool:
        """Its model was trained elsewhere, so no repetition is sure to be new to it."""
        return bool(self.about.get("pretrained"))

    def __repr__(self) -> str:
        return f"<Profile {self.method} for {self.stream}: {', '.join(self.classes)}>"

    def check_drivable(self, name: str) -> None:
        if self.doubt:
            raise UserError(f"No robot runs on {name}. {self.doubt}")

    def channels_in(self, stream: Stream, source: str) -> list[int]:
        """Where each of the profile's channels is in a source. One that lacks any is refused."""
        order = match_channels(self.stream, stream, self.selection)
        if order is None and has_real_names(self.stream) and has_real_names(stream):
            raise UserError(
                f"The profile was trained on the channels {listed(self.stream.names)}, but "
                f"{source} has {listed(stream.names)}. Give them the same names, or make a profile "
                "for it: myoros train RECORDING -o PROFILE"
            )
        if order is None:
            raise self._misfit(stream, source)
        return order

    def gain_for(self, stream: Stream, source: str) -> float:
        """The factor from a source's unit to this profile's. A source that differs is refused."""
        own = self.stream
        convertible = {stream.unit, own.unit} <= set(VOLTS_PER_UNIT)
        if (
            stream.kind != own.kind
            or abs(stream.rate / own.rate - 1) > _RATE_TOLERANCE
            or (stream.unit and own.unit and stream.unit != own.unit and not convertible)
        ):
            raise self._misfit(stream, source)
        self.channels_in(stream, source)
        return VOLTS_PER_UNIT[stream.unit] / VOLTS_PER_UNIT[own.unit] if convertible else 1.0

    def save(self, path: str | Path) -> None:
        """Write the profile. A file of that name is replaced, whole or not at all."""
        with write_atomically(Path(path).expanduser()) as file:
            file.write(self.to_bytes())

    def to_bytes(self) -> bytes:
        """The same profile always gives the same bytes."""
        return storage.pack(vars(self))

    @classmethod
    def load(cls, path: str | Path) -> "Profile":
        """Read a profile of this or an earlier release.

        Raises
        ------
        UserError
            If the file is missing or damaged, or its method is not installed.
        """
        return cls.from_bytes(storage.read_profile_file(path), str(path))

    @classmethod
    def from_bytes(cls, data: bytes, name: str = "The profile") -> "Profile":
        try:
            with np.errstate(all="ignore"):
                return _tried_out(cls(**storage.unpack(data, name)))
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

    def _misfit(self, stream: Stream, source: str) -> UserError:
        return UserError(
            f"The profile was trained on {self.stream}, but {source} gives {stream}. Set the "
            "source to match (--rate, --channels, --unit, --kind), or make a profile for it: "
            "myoros train RECORDING -o PROFILE"
        )


def _tried_out(profile: Profile) -> Profile:
    """Whatever does not fit together must fail now, not while a robot moves."""
    stream, windowing = profile.stream, profile.windowing
    if windowing.window * stream.channels > _LARGEST_WINDOW:
        raise archive.TooLargeError(f"a window has over {_LARGEST_WINDOW} values")
    StreamFilter(stream.rate, windowing.highpass, windowing.notches)
    if drives := profile.drives:
        shapes = drives.synergies.shape[::-1], drives.unmixing.shape, drives.rest.shape
        if shapes != ((2, stream.channels), (2, stream.channels), (2,)):
            raise ValueError("The drives do not fit the header.")
    if len(profile.drive_classes) == 1 or len(profile.level_range) == 1:
        raise ValueError("A pair has one value.")
    if not set(profile.brief) <= set(profile.classes) or profile.wake in profile.classes:
        raise ValueError("The gestures do not fit the classes.")
    if bool(profile.wake) != ("wake" in profile.everyday):
        raise ValueError("The wake gesture has no name, or no windows.")
    return make_method(profile.method, stream).opened(profile)
