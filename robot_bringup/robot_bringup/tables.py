"""The files that `compare` and `features` read and write."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from emg_driver.formats import ReadOptions
from emg_runtime.documents.files import spreadsheet_text, write_atomically
from emg_runtime.errors import UserError, require

_ENDINGS = (".csv", ".npz", ".parquet")
_WHOLE = (".npz", ".mat", ".edf", ".bdf", ".xdf", ".c3d")  # Each holds its own labels.


def files_in(paths: Sequence[Path], reading: ReadOptions) -> list[Path]:
    """A folder of whole recordings stands for each of them, so that they can be told apart."""
    found = []
    for path in paths:
        is_plain = path.is_dir() and "{" not in reading.labels
        inner = sorted(it for it in path.iterdir() if it.suffix in _WHOLE) if is_plain else []
        found += inner or [path]
    return found


def check_ending(path: Path) -> None:
    if path.suffix.lower() not in _ENDINGS:
        raise UserError(f"{path} has an unknown ending. Use one of {', '.join(_ENDINGS)}.")


def write_csv(path: Path, titles: Iterable[str], rows: Iterable[Iterable[Any]]) -> None:
    with write_atomically(path, "w") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(map(spreadsheet_text, titles))
        for row in rows:
            table.writerow(spreadsheet_text(it) if isinstance(it, str) else it for it in row)


def write_columns(path: Path, columns: dict[str, Any]) -> None:
    ending = path.suffix.lower()
    if ending == ".csv":
        write_csv(path, columns, zip(*columns.values(), strict=True))
        return
    with write_atomically(path) as file:
        if ending == ".npz":
            np.savez(file, **columns)
        else:
            parquet = require("pyarrow.parquet", "A Parquet file", "pyarrow")
            parquet.write_table(require("pyarrow", "A Parquet file").table(columns), file)
