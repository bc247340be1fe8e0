"""Splitting a line into cells, and reading one cell."""

import csv
import math
import re
import unicodedata
from datetime import date

SPACES = " "  # As a separator: any run of white space.
COMMENT = ("#", "%", "//", "```")
_MISSING = frozenset(["", "-", "--", "?", "na", "n/a", "null", "none", "ovf", "-nan(ind)"])
_GROUPED = re.compile(r"[-+]?\d{1,3}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_CLOCK = re.compile(
    r"(?:(\d{4})-(\d\d)-(\d\d)[T ]|[\d./-]{8,10} )?(\d{1,3}):(\d\d):(\d\d(?:[.,]\d+)?)"
    r"(?: ?[AP]M|Z|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_LONGEST_NUMBER = 400


def split(line: str, separator: str) -> list[str]:
    if '"' in line:
        text = line.strip().replace("\t", " ") if separator == SPACES else line
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # An endless cell.
            cells = line.split(separator)
    else:
        cells = line.split(None if separator == SPACES else separator)
    return [cell.strip() for cell in cells]


def filled_width(cells: list[str]) -> int:
    return next((count for count in range(len(cells), 0, -1) if cells[count - 1]), 0)


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith(COMMENT) and not _is_spreadsheet_error(re.split(r'[,;\t"]', text)[0])


def is_blank(line: str) -> bool:
    return not line.strip(' \t,;|"\xa0')


def number(cell: str) -> float | None:
    """NaN for a cell that says it has no value, and None for text."""
    if len(cell) > _LONGEST_NUMBER or "_" in cell:
        return None
    try:
        return float(cell)
    except ValueError:
        pass
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").strip()
    if text.lower() in _MISSING or _is_spreadsheet_error(text):
        return math.nan
    if text[0] + text[-1] == "()":
        text = f"-{text[1:-1]}"
    elif text[-1] == "-":
        text = f"-{text[:-1]}"
    # A single point or comma is the decimal mark.
    if (grouped := _GROUPED.fullmatch(text)) and not re.fullmatch(r"[-+]?\d+[.,]\d+", text):
        text = text.replace(grouped[1], "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    value = number(cell)
    return value is not None and not math.isnan(value)


def clock(cell: str) -> float | None:
    """Seconds, from a time of day with or without its date."""
    if not (found := _CLOCK.fullmatch(cell)):
        return None if cell else math.nan
    try:
        days = date(*map(int, found.group(1, 2, 3))).toordinal() - 730_000 if found[1] else 0
    except ValueError:
        return None
    minutes = (days * 24 + int(found[4])) * 60 + int(found[5])
    return minutes * 60 + float(found[6].replace(",", "."))


def _is_spreadsheet_error(text: str) -> bool:
    return bool(re.fullmatch(r"#(N/A|NV|[A-Z/0]{3,8}[!?])", text, re.IGNORECASE))
