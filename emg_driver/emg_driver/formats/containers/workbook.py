"""A sheet of an Excel workbook, through openpyxl. It is then read like any text table."""

import zipfile
from contextlib import closing
from pathlib import Path
from typing import Any

from emg_driver.formats.columns import fold
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import check_columns, check_unpacked, library_reading
from emg_driver.formats.text import read_rows
from emg_runtime.channels import listed
from emg_runtime.errors import UserError, require

_SMALL_SHARE = 0.1  # A sheet with fewer rows than this share of the longest holds notes.


def read_workbook(path: Path, options: ReadOptions) -> Contents:
    openpyxl = require("openpyxl", "Reading a workbook", "myoros[formats]")
    with library_reading(path, "workbook"), path.open("rb") as file:
        with zipfile.ZipFile(file) as archive:
            check_unpacked(path, sum(it.file_size for it in archive.infolist()))
        with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
            titles = [it.title for it in book.worksheets]
            sheets = {
                it.title: _lines(path, it)
                for it in book.worksheets
                if fold(options.field) in ("", fold(it.title))
            }
    longest = max(map(len, sheets.values()), default=0)
    fitting = [title for title, lines in sheets.items() if len(lines) >= _SMALL_SHARE * longest]
    if len(fitting) != 1:
        problem = "several long sheets" if fitting else f"no sheet {options.field}"
        raise UserError(f"{path} has {problem}. Name one with --field: {listed(titles)}.")
    contents = read_rows(path, options, lambda: iter(sheets[fitting[0]]))
    contents.format = "workbook"
    if len(titles) > 1 and not options.field:
        contents.notes.append(f"The sheet {fitting[0]} was read. --field names another.")
    return contents


def _lines(path: Path, sheet: Any) -> list[str]:
    sheet.reset_dimensions()  # Some programs state them wrongly.
    rows, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        check_columns(path, len(row))
        rows.append((len(row), "\t".join(map(_cell, row))))
        if len(rows) % 1000 == 0:
            check_unpacked(path, 8 * cells)
        cells += len(row) + 8
    while rows and not rows[-1][1].strip():
        rows.pop()
    width = max((count for count, _ in rows), default=0)
    return [*(line + "\t" * (width - max(count, 1)) for count, line in rows), ""]


def _cell(value: object) -> str:
    return "" if value is None else " ".join(str(value).split())
