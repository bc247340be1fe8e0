"""Plain CSV: a column a channel, and optionally `time`, `label` and `trial`."""

import csv
from pathlib import Path

import numpy as np

from emg_driver.formats.contents import Contents, cues_of, numbered
from emg_driver.recording import changes
from emg_runtime.errors import UserError

_NOT_CHANNELS = ("time", "label", "trial", "sample")


def read_table(path: Path) -> Contents:
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = [(line, row) for line, row in enumerate(csv.reader(file), 1) if any(row)]
    except (UnicodeError, csv.Error) as error:
        raise UserError(f"{path} is not a CSV file, an .npz archive or a bag.") from error
    if not rows:
        raise UserError(f"{path} is empty. Record again, or choose another file.")
    first = [cell.strip() for cell in rows[0][1]]
    names = numbered(len(first)) if all(map(_is_number, first)) else first
    rows = rows[names is first :]
    for line, row in rows:
        if len(row) != len(names):
            raise UserError(
                f"{path}, line {line}: {len(row)} columns where {len(names)} were expected. "
                "Mend or delete that line."
            )
    special = {name.lower(): i for i, name in enumerate(names) if name.lower() in _NOT_CHANNELS}
    channels = [i for i in range(len(names)) if i not in special.values()]
    contents = Contents("csv", _numbers(path, rows, channels), [names[i] for i in channels])
    if "time" in special and len(rows) > 1:
        times = _numbers(path, rows, [special["time"]])[:, 0]
        step = float(np.median(np.diff(times)))
        contents.rate = float(f"{1 / step:.6g}") if step > 0 else None
    if "trial" in special:
        contents.events["gaps"] = changes(np.array([row[special["trial"]] for _, row in rows]))
    if "label" in special:
        cells = [row[special["label"]].strip() for _, row in rows]
        classes, labels = np.unique(cells, return_inverse=True)
        contents.events["cues"] = cues_of(labels, classes.tolist())
    return contents


def _is_number(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def _numbers(path: Path, rows: list[tuple[int, list[str]]], columns: list[int]) -> np.ndarray:
    values = np.empty((len(rows), len(columns)))
    for index, (line, row) in enumerate(rows):
        try:
            values[index] = [float(row[column].strip() or "nan") for column in columns]
        except ValueError as error:
            raise UserError(f"{path}, line {line}: {error}. Mend or delete that line.") from error
    return values
