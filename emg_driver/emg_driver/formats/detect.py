"""Tells a file's format by its first bytes, since names mislead."""

import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path

from emg_driver.formats.contents import Contents, ReadOptions
from emg_runtime.errors import UserError

Reader = Callable[[Path, ReadOptions], Contents]

_BAG = "emg_driver.bag.reader:read_bag"
_NPZ, _NPY = "emg_driver.formats.npz:read_npz", "emg_driver.formats.npz:read_npy"
_MAT, _HDF5 = "emg_driver.formats.mat:read_mat", "emg_driver.formats.mat:read_hdf5"
_EDF, _C3D = "emg_driver.formats.edf:read_edf", "emg_driver.formats.c3d:read_c3d"
_WAV, _XDF = "emg_driver.formats.wav:read_wav", "emg_driver.formats.xdf:read_xdf"
_WFDB = "emg_driver.formats.wfdb:read_wfdb"
_WORKBOOK = "emg_driver.formats.containers.workbook:read_workbook"
_PARQUET = "emg_driver.formats.containers.parquet:read_parquet"
_OTB = "emg_driver.formats.containers.otb:read_otb"
_CONTROL = [*range(1, 9), *range(14, 27), *range(28, 32)]  # Bytes that no table is full of.
_BY_START = {
    b"\x89MCAP": _BAG,
    b"SQLite format 3": _BAG,
    b"#ROSBAG V2": _BAG,
    b"PK\x03\x04": _NPZ,
    b"\x93NUMPY": _NPY,
    b"\x89HDF": _HDF5,
    b"MATLAB 5.0": _MAT,
    b"\xffBIOSEMI": _EDF,
    b"RIFF": _WAV,
    b"RF64": _WAV,
    b"XDF:": _XDF,
    b"PAR1\x15": _PARQUET,
}
# For formats with no mark of their own, and so that a damaged file is called that.
_BY_SUFFIX = {
    **dict.fromkeys((".mcap", ".db3", ".bag", ".zstd"), _BAG),
    **dict.fromkeys((".edf", ".bdf", ".rec"), _EDF),
    **{".npz": _NPZ, ".mat": _MAT, ".c3d": _C3D, ".wav": _WAV, ".xdf": _XDF, ".hea": _WFDB},
    **{".parquet": _PARQUET, ".otb+": _OTB, ".otb": _OTB},
}


def read_any(path: Path, options: ReadOptions) -> Contents:
    if path.is_dir() or path.name == "metadata.yaml":
        return _load(_BAG)(path, options)
    if not path.is_file():
        raise UserError(f"{path} is a pipe or a device, not a file. Save it to a file first.")
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise UserError(f"{path} is empty. Record again, or choose another file.")
    suffix = path.suffix.lower()
    if suffix == ".dat" and path.with_suffix(".hea").is_file():
        return _load(_WFDB)(path.with_suffix(".hea"), options)
    marked = next((it for start, it in _BY_START.items() if head.startswith(start)), None)
    marked = _HDF5 if head[512:516] == b"\x89HDF" else marked  # After MATLAB's own header.
    marked = _OTB if head[257:262] == b"ustar" else marked
    marked = _WORKBOOK if marked == _NPZ and _is_workbook(path) else marked
    if reader := marked or _BY_SUFFIX.get(suffix):
        return _load(reader)(path, options)
    return _text_reader(path, head)(path, options)


def _is_workbook(path: Path) -> bool:
    with suppress(Exception), zipfile.ZipFile(path) as archive:  # A reader will name the fault.
        return "xl/workbook.xml" in archive.namelist()
    return path.suffix.lower() == ".xlsx"


def _load(name: str) -> Reader:
    """Readers are imported on use, as some pull in large libraries."""
    module, _, function = name.partition(":")
    return getattr(import_module(module), function)


def _text_reader(path: Path, head: bytes) -> Reader:
    from emg_driver.formats.text import read_table
    from emg_driver.formats.text.lines import encoding_of

    if sum(map(head.count, _CONTROL)) <= 4 + 0.03 * len(head):
        return partial(read_table, encoding=encoding_of(path))
    if path.suffix.lower() == ".dat":
        advice = f"If it is a WFDB record, put {path.stem}.hea beside it."
    elif head.startswith((b"\x1f\x8b", b"BZh", b"\xfd7zXZ", b"7z", b"Rar!")):
        advice = "It is compressed: unpack it first."
    elif head.startswith(b"\xd0\xcf\x11\xe0"):
        advice = "If it is an old Excel workbook, save it as .xlsx or CSV."
    else:
        advice = "Export it as a text table, MAT, EDF, BDF, C3D, XDF, WFDB, WAV or .npz."
    raise UserError(f"{path} is in no format that myoros reads. {advice}")
