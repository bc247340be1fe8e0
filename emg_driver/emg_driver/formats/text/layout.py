"""Finds the separator, the kind of each column and the first row of data."""

import re
from collections import Counter
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path

from emg_driver.formats.limits import check_columns
from emg_driver.formats.text.cells import (
    SPACES,
    clock,
    filled_width,
    is_blank,
    is_comment,
    is_number,
    number,
    split,
)
from emg_runtime.errors import UserError

_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 60, 40_000
_MARKED = re.compile(r"[1-9]\d?[.,]\d{3}")


class Kind(Enum):
    NUMBER = auto()
    CLOCK = auto()
    TEXT = auto()
    EMPTY = auto()  # So far.


@dataclass
class Layout:
    separator: str
    kinds: list[Kind]
    start: int  # The index of the first line of data.

    @property
    def numeric(self) -> list[int]:
        return [index for index, kind in enumerate(self.kinds) if kind is Kind.NUMBER]


def find_layout(path: Path, head: list[str]) -> Layout | None:
    """`head` is the start of the file; its end lies among the data. None if there are none."""
    content = [(at, it) for at, it in enumerate(head) if not is_blank(it) and not is_comment(it)]
    lines = [line for _, line in content]
    sample = _last_of(lines)
    check_columns(path, max((it.count(mark) for it in sample[-3:] for mark in ",;\t"), default=0))
    separator = _separator(sample, lines)
    rows = _data_rows([split(line, separator) for line in sample])
    if not rows:
        return None
    width = Counter(map(len, rows)).most_common(1)[0][0]
    check_columns(path, width)
    layout = Layout(separator, _kinds(rows, width), 0)
    is_prose = separator == SPACES and layout.kinds.count(Kind.TEXT) > len(layout.numeric) + 2
    if is_prose or not layout.numeric:
        return None
    first = _first_row(lines, layout)
    if first is None:
        return None
    layout.start = content[first][0]
    # Slower signals fill only the first rows of their columns.
    early = [split(line, separator) for line in lines[first : first + 20]]
    width = max(width, min(filled_width(row) for row in early[:3]))
    kinds = _kinds(early + rows, width)
    late = layout.kinds + [Kind.EMPTY] * width
    layout.kinds = [it if was is Kind.EMPTY else was for it, was in zip(kinds, late, strict=False)]
    _check_thousands(path, early + rows, layout)
    return layout


def _last_of(lines: list[str]) -> list[str]:
    sample = [line for line in lines if re.search(r"\d", line)][-_SAMPLE_ROWS:]
    while len(sample) > 5 and sum(map(len, sample)) > _SAMPLE_CHARACTERS:
        del sample[0]
    return sample


def _separator(sample: list[str], lines: list[str]) -> str:
    """The one that puts the most digits into numbers."""

    def score(separator: str) -> tuple[float, bool]:
        rows = [split(line[:_SAMPLE_CHARACTERS], separator) for line in sample]
        numbers = [cell for row in rows for cell in row if is_number(cell)]
        digits = sum(map(str.isdigit, "".join(numbers)))
        splits = sum(len(row) > 1 for row in rows) > len(rows) / 2
        if separator == SPACES:  # It also cuts the digits out of labels and dates.
            return 0.7 * digits, splits
        # `512 340` is two cells, although it could be one number.
        spaced = sum(" " in cell for cell in numbers) > len(numbers) / 2
        return (0 if spaced and not splits else digits), splits

    best = max(_SEPARATORS, key=score)
    return ";" if best == "," and _has_decimal_commas(lines[-300:]) else best


def _has_decimal_commas(lines: list[str]) -> bool:
    """One column of decimals, or two of integers? Only decimals read `3,05` or `-0,5`."""
    decimals = [it.strip() for it in lines if re.fullmatch(r"\s*-?\d+(,\d+([eE]\S+)?)?\s*", it)]
    if len(decimals) < 0.9 * len(lines) - 3 or any(re.match(r"0\d", it) for it in decimals):
        return False
    return any(re.search(r",0\d|^-0,|[eE]", it) for it in decimals)


def _data_rows(rows: list[list[str]]) -> list[list[str]]:
    """In a short file the sample reaches into the header, whose rows have fewer numbers."""
    counts = [sum(map(is_number, row)) for row in rows]
    usual = sorted(counts[-5:])[len(counts[-5:]) // 2] if counts else 0
    least = max(1, (usual or max(counts, default=0)) * 0.6)
    return [row for row, count in zip(rows, counts, strict=True) if count >= least]


def _kinds(rows: list[list[str]], width: int) -> list[Kind]:
    def kind(cell: str) -> Kind:
        if number(cell) is not None:
            return Kind.NUMBER
        return Kind.TEXT if clock(cell) is None else Kind.CLOCK

    columns = ([row[at] for row in rows[::-1] if at < len(row) and row[at]] for at in range(width))
    return [Counter(map(kind, it)).most_common(1)[0][0] if it else Kind.EMPTY for it in columns]


def _first_row(lines: list[str], layout: Layout) -> int | None:
    numeric = layout.numeric

    def values(line: str) -> tuple[int, int]:
        """How many of the numeric columns hold a number, and how many hold text."""
        row = split(line, layout.separator)
        cells = [row[at] for at in numeric if at < len(row)]
        if len(cells) < len(numeric) or _is_numbering(row, numeric):
            return 0, len(cells)
        return sum(map(is_number, cells)), sum(number(cell) is None for cell in cells)

    def is_header(line: str) -> bool:
        return values(line)[1] == len(numeric) > 1

    def is_poor_data(index: int) -> bool:
        """The first rows may lack values, or have a damaged one that is to be reported."""
        row = split(lines[index], layout.separator)
        numbers, texts = values(lines[index])
        if len(row) != len(layout.kinds) or not any(cell.strip("-") for cell in row):
            return False
        if not texts:
            return True
        follows_header = index > 0 and is_header(lines[index - 1])
        is_telling = follows_header or is_number(row[0]) or numbers > 0.7 * len(numeric)
        return is_telling and 2 * numbers >= len(numeric)

    for index, line in enumerate(lines):
        numbers, texts = values(line)
        if texts or 2 * numbers < len(numeric) or any(map(is_header, lines[index + 1 :][:2])):
            continue
        if index == 0 and _has_numbers_as_names(lines, layout):
            return 1
        while index and is_poor_data(index - 1):
            index -= 1
        return index
    return None


def _is_numbering(row: list[str], numeric: list[int]) -> bool:
    """A header such as `time,1,2,3`, or pandas' `,0,1,2`."""
    names = [row[at] for at in numeric]
    numerals = [name for name in names if name.isdecimal()]
    in_order = any(numerals == [str(it + n) for n in range(len(numerals))] for it in (0, 1))
    return (
        in_order
        and 1 < len(numerals) < len(names)
        and not any(is_number(name) for name in names if not name.isdecimal())
    )


def _has_numbers_as_names(lines: list[str], layout: Layout) -> bool:
    """`0,1,2,3` is a header, unless the rows below count on."""
    first, *rest = (split(line, layout.separator) for line in lines[:2])
    if rest and len(first) == len(rest[0]) == len(layout.kinds):  # pandas' `0,1,2,label`.
        texts = [at for at, kind in enumerate(layout.kinds) if kind is Kind.TEXT]
        if texts and all(first[at] != rest[0][at] for at in texts):
            first, *rest = ([row[at] for at in layout.numeric] for row in (first, rest[0]))
            if len(first) > 1 and first == [str(n) for n in range(len(first))]:
                return True
    for start in (0, 1):
        if first == [str(start + n) for n in range(len(first))] and rest:
            whole = all(cell.lstrip("-").isdecimal() for cell in rest[0])
            counts_on = whole and rest[0] == [str(int(rest[0][0]) + n) for n in range(len(first))]
            return len(first) > (3 if whole else 1) and not counts_on
    return False


def _check_thousands(path: Path, rows: list[list[str]], layout: Layout) -> None:
    """Marks between thousands would pass for decimal marks. `1,003` has one beside `998`, and
    where the table writes decimals as `0.5`."""
    columns = {at: [it[at].lstrip("-") for it in rows if at < len(it)] for at in layout.numeric}
    decimal_marks = {
        found[1]
        for cells in columns.values()
        for cell in cells
        if (found := re.fullmatch(r"\d+([.,])\d+", cell)) and not _MARKED.fullmatch(cell)
    }
    for at, cells in columns.items():
        marked = [cell for cell in cells if _MARKED.fullmatch(cell)]
        plain = [cell for cell in cells if re.fullmatch(r"\d{1,3}", cell)]
        if not marked or len(marked) + len(plain) < len(cells):
            continue
        other_mark = decimal_marks and marked[0][-4] not in decimal_marks
        if other_mark or any(len(it) > 2 for it in plain):
            raise UserError(
                f"{path}: {marked[0]} in column {at + 1} may be a decimal or have a mark between "
                "thousands. Export the numbers without such marks."
            )
