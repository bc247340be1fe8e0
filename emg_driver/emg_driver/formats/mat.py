"""MATLAB files: through scipy up to version 7, and h5py for 7.3 and other HDF5 files."""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats.arrays import Arrays, read_arrays
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import (
    MAX_VARIABLES,
    check_nesting,
    check_unpacked,
    library_reading,
)
from emg_runtime.errors import UserError, require

_MATRIX, _COMPRESSED = 14, 15
_CONTAINERS = (1, 2, 3)  # Cell, struct and object.
_SPARSE, _FUNCTION, _OPAQUE = 5, 16, 17
_GARBLED = "a variable is cut off or garbled"
_NUMBER_AND_TEXT_TYPES = frozenset([*range(1, 8), 9, 12, 13, 16, 17, 18])
_Named = Iterator[tuple[str, np.ndarray]]


def read_mat(path: Path, options: ReadOptions) -> Contents:
    from scipy.io import loadmat

    with library_reading(path, "MAT file"):
        _check_elements(path)
        with path.open("rb") as file:
            variables = loadmat(file, squeeze_me=True)
        named = (
            item
            for name, value in variables.items()
            if not name.startswith("__")
            for item in _flatten(name, np.asarray(value))
        )
        arrays = _bounded(path, named)
    return read_arrays(path, "MAT", arrays, options)


def read_hdf5(path: Path, options: ReadOptions) -> Contents:
    h5py = require("h5py", "Reading MAT 7.3 and HDF5 files")
    with library_reading(path, "MAT 7.3 or HDF5 file"), h5py.File(path, "r", locking=False) as file:
        arrays = _bounded(path, _Hdf5(path, h5py).items("", file, 0))
    return read_arrays(path, "HDF5", arrays, options)


def _bounded(path: Path, named: _Named) -> Arrays:
    arrays = dict(islice(named, MAX_VARIABLES + 1))
    if len(arrays) > MAX_VARIABLES:
        raise _too_many(path)
    return arrays


def _too_many(path: Path) -> UserError:
    return UserError(
        f"{path} has more than the limit of {MAX_VARIABLES} variables. Save the signal alone."
    )


def _flatten(name: str, value: np.ndarray) -> _Named:
    if value.dtype.names:
        for index, item in enumerate(value.ravel(), 1):
            for field in value.dtype.names:
                place = f"{name}({index})" if value.size > 1 else name
                yield from _flatten(f"{place}.{field}", np.asarray(item[field]))
    elif value.dtype.kind != "O":
        yield name, value
    elif all(isinstance(item, str) for item in value.flat):
        yield name, value.astype(str)
    elif value.ndim == 0 and not isinstance(value.item(), np.ndarray | int | float):
        yield name, np.empty(0)  # A sparse matrix or a function.
    else:
        for index, item in enumerate(value.flat, 1):
            yield from _flatten(f"{name}{{{index}}}", np.asarray(item))


def _check_elements(path: Path) -> None:
    """scipy trusts the sizes, types and depth that a file states, and can crash on them."""
    with path.open("rb") as file:
        header = file.read(128)
        if 0 in header[:4]:  # Version 4 has only plain matrices.
            return
        order, total = "<" if header[126:] == b"IM" else ">", 0
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            if kind not in (_MATRIX, _COMPRESSED) or file.tell() + size > path.stat().st_size:
                raise ValueError(_GARBLED)
            check_unpacked(path, total + size)
            data = file.read(size)
            if kind == _COMPRESSED:
                claimed = struct.unpack(f"{order}II", zlib.decompressobj().decompress(data, 8))[1]
                check_unpacked(path, total + claimed)
                data = zlib.decompressobj().decompress(data, claimed + 8)
                size = claimed
            total += size
            _check_matrix(path, memoryview(data)[8 * (kind == _COMPRESSED) :], order, 1)


def _check_matrix(path: Path, data: memoryview, order: str, depth: int) -> None:
    check_nesting(path, depth)
    kinds, at = [], 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:  # A small element lies within its tag.
            kind, size = kind & 0xFFFF, 0
        if at + 8 + size > len(data) or kind not in (_MATRIX, *_NUMBER_AND_TEXT_TYPES):
            raise ValueError(_GARBLED)
        if kind == _MATRIX:
            _check_matrix(path, data[at + 8 : at + 8 + size], order, depth + 1)
        kinds.append(kind)
        at += 8 + size + -size % 8
    if not kinds:
        return
    flag_bytes, flags, shape_bytes = struct.unpack_from(f"{order}4xII8xI", data)
    category, is_complex = flags & 0xFF, flags >> 11 & 1
    if flag_bytes != 8 or (category != _OPAQUE and not 8 <= shape_bytes <= 128):
        raise ValueError(_GARBLED)
    if category in _CONTAINERS:
        shape = struct.unpack_from(f"{order}{shape_bytes // 4}i", data, 24)
        check_unpacked(path, 64 * abs(math.prod(shape)))
    elif category < _FUNCTION:
        due = 4 + is_complex + 2 * (category == _SPARSE)  # Flags, shape, name, then the values.
        if _MATRIX in kinds or len(kinds) != due:
            raise ValueError(_GARBLED)


class _Hdf5:
    def __init__(self, path: Path, h5py: Any) -> None:
        self._path, self._h5py, self._bytes, self._visited = path, h5py, 0, 0

    def items(self, name: str, node: Any, depth: int) -> _Named:
        check_nesting(self._path, depth)
        self._visited += 1
        if self._visited > 5 * MAX_VARIABLES:
            raise _too_many(self._path)
        prefix = f"{name}." if name else ""
        if isinstance(node, self._h5py.Dataset):
            yield from self._dataset(name, node, depth)
            prefix = f"{name.rpartition('.')[0]}.".lstrip(".")  # Its attributes lie beside it.
        elif isinstance(node, self._h5py.Group):
            for key in node:
                # Other links may lead into other files.
                if isinstance(node.get(key, getlink=True), self._h5py.HardLink) and key[0] != "#":
                    yield from self.items(prefix + key, node[key], depth + 1)
        for key in node.attrs:
            if not key.startswith(("MATLAB_", "H5PATH")):
                yield prefix + key, _as_text(np.asarray(node.attrs[key]))

    def _dataset(self, name: str, node: Any, depth: int) -> _Named:
        kind = node.attrs.get("MATLAB_class")
        if node.external or node.is_virtual or node.shape is None or "MATLAB_empty" in node.attrs:
            yield name, np.empty(0)
            return
        self._bytes += node.size * node.dtype.itemsize
        check_unpacked(self._path, self._bytes)
        value = np.asarray(node[()])
        value = value.T if kind else value  # MATLAB stores columns first.
        if self._h5py.check_ref_dtype(node.dtype):
            cells = [
                item
                for index, reference in enumerate(value.flat, 1)
                for item in self.items(f"{name}{{{index}}}", node.file[reference], depth + 1)
            ]
            if len(cells) == value.size and all(it.dtype.kind == "U" for _, it in cells):
                yield name, np.array([" ".join(it.flat) for _, it in cells])
            else:
                yield from cells
        elif value.dtype.names and not kind:  # A table of records.
            yield from ((f"{name}.{it}", _as_text(value[it])) for it in value.dtype.names)
        elif kind == b"char" and value.ndim == 2:
            rows = (row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in value)
            yield name, np.array(list(rows))
        else:
            yield name, _as_text(value)


def _as_text(value: np.ndarray) -> np.ndarray:
    if value.dtype.kind in "OS" and all(isinstance(it, bytes | str) for it in value.flat):
        return np.array(
            [it.decode(errors="replace") if isinstance(it, bytes) else it for it in value.flat]
        )
    return value
