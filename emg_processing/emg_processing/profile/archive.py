"""A zip of one JSON header and named arrays, read in bounded time and memory."""

import io
import json
import math
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from emg_runtime.errors import UserError

MAX_BYTES = 256_000_000  # Packed or not. A profile of 64 channels unpacks to about 7 MB.
MAX_HEADER_BYTES = 250_000
MAX_MEMBERS = 500
_HEADER = "profile.json"
_DIRECTORY_ENTRY = b"PK\x01\x02"

Parts = dict[str, dict[str, np.ndarray]]


class TooLargeError(Exception):
    """Its text says which limit is passed."""


def pack(header: dict[str, Any], parts: Parts) -> bytes:
    """The same content always gives the same bytes."""
    members = {_HEADER: json.dumps(header, indent=1).encode()}
    for part, arrays in parts.items():
        for name, array in arrays.items():
            np.save(buffer := io.BytesIO(), array, allow_pickle=False)
            members[f"{part}/{name}.npy"] = buffer.getvalue()
    if sum(map(len, members.values())) > MAX_BYTES or len(members[_HEADER]) > MAX_HEADER_BYTES:
        raise UserError("The profile is too large to load again. Use fewer channels or classes.")
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def read(path: Path) -> bytes:
    """The file, or only its start if it is no zip."""
    with path.open("rb") as file:
        if path.stat().st_size > MAX_BYTES:
            raise UserError(
                f"{path} is too large for a profile: it has over {MAX_BYTES // 10**6} MB. "
                "Check the path."
            )
        data = file.read(2)
        return data + file.read(MAX_BYTES) if data == b"PK" else data


class Reader(zipfile.ZipFile):
    """Damage raises whatever zip, JSON or numpy make of it."""

    def __init__(self, data: bytes) -> None:
        self.fp = None  # For __del__.
        if data.count(_DIRECTORY_ENTRY) > MAX_MEMBERS:
            raise TooLargeError(f"it holds over {MAX_MEMBERS} files")
        super().__init__(io.BytesIO(data))

    def header(self) -> Any:
        member = self.getinfo(_HEADER)
        if member.file_size > MAX_HEADER_BYTES:
            raise TooLargeError(f"its header has over {MAX_HEADER_BYTES // 1000} kB")
        return json.loads(self._bytes(member))

    def arrays(self, names: tuple[str, ...]) -> Parts:
        if sum(member.file_size for member in self.infolist()) > MAX_BYTES:
            raise TooLargeError(f"it unpacks to over {MAX_BYTES // 10**6} MB")
        parts: Parts = {name: {} for name in names}
        for member in self.infolist():
            if member.filename.endswith(".npy"):
                part, key = member.filename.removesuffix(".npy").split("/")
                parts[part][key] = _array(self._bytes(member))
        return parts

    def _bytes(self, member: zipfile.ZipInfo) -> bytes:
        # Other methods, and a read with no size, unpack all there is before they check.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("Unknown compression.")
        with self.open(member) as file:
            return file.read(member.file_size + 1)


def _array(data: bytes) -> np.ndarray:
    file = io.BytesIO(data)
    if np.lib.format.read_magic(file) != (1, 0):
        raise ValueError("Not a plain array.")
    shape, _, dtype = np.lib.format.read_array_header_1_0(file)
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise ValueError("Not numbers.")
    if math.prod(shape) * dtype.itemsize != len(data) - file.tell():
        raise ValueError("The shape does not fit the size.")
    if math.prod(max(length, 1) for length in shape) > max(len(data), 100_000):
        raise ValueError("An empty array has long axes.")
    array = np.load(io.BytesIO(data), allow_pickle=False)
    if not np.isfinite(array).all():
        raise ValueError("Not finite.")
    return array
