"""NumPy archives with `emg`, and optionally `rate`, `scale`, `label`, `classes` and `trial`."""

import math
import zipfile
from pathlib import Path
from typing import IO

import numpy as np

from emg_driver.formats.arrays import Arrays, is_nearly, read_arrays
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import MAX_VARIABLES, check_unpacked, library_reading
from emg_runtime.channels import listed
from emg_runtime.errors import UserError
from emg_runtime.samples import ENVELOPE, RAW, SIMULATED, VOLTS_PER_UNIT

NPZ_VERSION = 1


def read_npz(path: Path, options: ReadOptions) -> Contents:
    with library_reading(path, ".npz archive"), zipfile.ZipFile(path) as archive:
        members = [it for it in archive.infolist() if it.filename.endswith(".npy")]
        if not members:
            raise _not_arrays(path, archive.namelist())
        check_unpacked(path, sum(it.file_size for it in members))
        arrays: Arrays = {}
        for member in members[:MAX_VARIABLES]:
            with archive.open(member) as file:
                arrays |= _array(member.filename.removesuffix(".npy"), file, member.file_size)
    if _number(arrays, "myoros_version") > NPZ_VERSION:
        raise UserError(f"{path} was written by a newer myoros. Upgrade myoros.")
    for key in ("label", "trial"):
        if "emg" in arrays and key in arrays and not _fits(arrays[key].size, arrays["emg"].shape):
            raise UserError(f"{path}: `{key}` must have one value for each sample of `emg`.")
    contents = read_arrays(path, "npz", arrays, options)
    scale = _number(arrays, "scale")
    if math.isfinite(scale) and scale != VOLTS_PER_UNIT.get(contents.unit):
        contents.samples, contents.unit = contents.samples * np.float64(scale), "V"
    elif "emg" in arrays and arrays["emg"].dtype.kind == "f" and not str(arrays.get("unit", "")):
        contents.unit = ""
    if (kind := str(arrays.get("kind"))) in (RAW, ENVELOPE):
        contents.kind = kind
    if str(arrays.get("origin")) == SIMULATED:
        contents.events["origin"] = SIMULATED
    for key in ("wearer", "visit", "condition", "layout"):
        if key in arrays and arrays[key].shape == () and arrays[key].dtype.kind in "Uiu":
            contents.events[key] = str(arrays[key])
    layout, grid = contents.events.pop("layout", ""), arrays.get("grid", np.empty(0))
    if grid.ndim == 2 and grid.size == len(contents.names):
        layout = layout or "grid:{}x{}".format(*grid.shape)
    contents.layout = "" if options.channels else layout  # Some of a ring are no ring.
    return contents


def read_npy(path: Path, options: ReadOptions) -> Contents:
    with library_reading(path, ".npy array"), path.open("rb") as file:
        check_unpacked(path, size := path.stat().st_size)
        arrays = _array("array", file, size)
    return read_arrays(path, "npy", arrays, options)


def load_array(path: Path) -> np.ndarray:
    """The one array of a .npy file."""
    with path.open("rb") as file:
        arrays = _array("array", file, path.stat().st_size)
    if "array" not in arrays:
        raise UserError(f"{path} holds records or pickled objects. Save it as numbers or text.")
    return arrays["array"]


def _array(name: str, file: IO[bytes], size: int) -> Arrays:
    """The header is checked first, since numpy takes the memory that it asks for."""
    old = np.lib.format.read_magic(file) == (1, 0)
    header = np.lib.format.read_array_header_1_0 if old else np.lib.format.read_array_header_2_0
    shape, _, dtype = header(file)
    if dtype.hasobject:  # Unpickling would run code from the file.
        return {f"{name}, as pickled objects that myoros never loads": np.empty(0)}
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise ValueError(f"{name} is shorter than its header says")
    file.seek(0)
    array = np.lib.format.read_array(file, allow_pickle=False)
    if dtype.names:
        return {f"{name}.{field}": array[field] for field in dtype.names}
    return {name: np.char.decode(array, errors="replace") if dtype.kind == "S" else array}


def _fits(size: int, shape: tuple[int, ...]) -> bool:
    return size in (1, *shape) or is_nearly(size, max(shape, default=0))


def _number(arrays: Arrays, key: str) -> float:
    value = arrays.get(key, np.empty(0))
    return float(value.item()) if value.size == 1 and value.dtype.kind in "iuf" else math.nan


def _not_arrays(path: Path, names: list[str]) -> UserError:
    if "profile.json" in names:
        return UserError(f"{path} is a profile, not a recording. Pass it with --profile.")
    if "[Content_Types].xml" in names or "content.xml" in names:
        return UserError(f"{path} is a spreadsheet or an office document. Save it as CSV.")
    return UserError(f"{path} is a zip archive of {listed(names, 10)}. Unpack it first.")
