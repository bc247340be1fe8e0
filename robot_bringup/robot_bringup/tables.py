"""The files that `compare` and `features` read and write."""

import csv
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from emg_runtime.documents.files import spreadsheet_text, write_atomically
from emg_runtime.errors import UserError, require

_ENDINGS = (".csv", ".npz", ".parquet")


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
