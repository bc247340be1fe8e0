"""Reads the rows of a table: by numpy where they are regular, cell by cell where not."""

import math
import re
import unicodedata
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

import numpy as np

from emg_driver.formats.labels.spelling import is_missing
from emg_driver.formats.limits import MAX_CLASSES, check_unpacked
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
from emg_driver.formats.text.layout import Kind, Layout
from emg_runtime.errors import UserError

_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\0-\x1f\x7f-\x9f]")
_TOTAL = re.compile(r"(?i)(grand )?total|sum|mean|average")
_BATCH_CELLS = 50_000
_LAST_ROWS = 200  # What the very last is compared with.
_MOST_DAMAGED = 0.02  # Share of the rows of a log.


@dataclass
class Cells:
    """One column as it is read. Text is kept as an index into `words`."""

    kind: Kind
    values: array = field(default_factory=lambda: array("d"))
    words: list[str] = field(default_factory=list)
    fault: str = ""
    undecided: bool = False  # Only `NULL` or the like so far, so words may still come.
    _codes: dict[str, float] = field(default_factory=dict)

    def code(self, cell: str) -> float:
        if cell not in self._codes:
            if len(self._codes) > 4 * MAX_CLASSES:
                self.fault = f"a column has more than the limit of {MAX_CLASSES} different labels."
                return math.nan
            word = " ".join(_CONTROL.sub(" ", unicodedata.normalize("NFKC", cell)).split())
            word = word[1:] if re.match(r"'[-=+@]", word) else word  # As `convert` protects it.
            key = f"\n{word}"
            if word and key not in self._codes:
                self._codes[key] = len(self.words)
                self.words.append(word)
            self._codes[cell] = self._codes.get(key, math.nan)
        return self._codes[cell]


class Body:
    """In a `log` a garbled row counts as a lost sample; in any other table it is refused.

    In a `ragged` table a row may end early.
    """

    def __init__(self, path: Path, layout: Layout, log: bool, ragged: bool) -> None:
        self._path, self._separator, self._log, self._ragged = path, layout.separator, log, ragged
        self._line = 0  # Of the line that was read last, from 1.
        self._needed = layout.numeric[-1] + 1
        self._numeric = layout.numeric
        self._damaged: list[int] = []
        self._skipped: list[int] = []
        self.columns = [Cells(kind) for kind in layout.kinds]
        self.notes: list[str] = []

    @property
    def holds_samples(self) -> bool:
        """Not prose with a number in it here and there."""
        return len(self.columns[0].values) > max(len(self._skipped), 1)

    def allow_words(self, places: list[int]) -> None:
        """These columns turn into text if a word comes before any number."""
        for at in places:
            self.columns[at].undecided = self.columns[at].kind is Kind.NUMBER

    def read(self, lines: Iterator[str], lines_before: int) -> None:
        self._line = lines_before
        size = max(10, _BATCH_CELLS // len(self.columns))
        batch = list(islice(lines, size))
        while more := list(islice(lines, size)):
            # The last rows wait, since only the end of the file shows which is the very last.
            filled = next((at for at in range(len(batch), 0, -1) if batch[at - 1].strip()), 0)
            keep = max(filled - _LAST_ROWS, len(batch) - size // 2, 0)
            self._add(batch[:keep])
            batch = batch[keep:] + more
        self._add(self._without_cut_line(batch))
        rows = len(self.columns[0].values)
        if len(self._damaged) > 2 + _MOST_DAMAGED * rows:
            raise UserError(
                f"{self._path}: {len(self._damaged)} rows do not fit the others, from line "
                f"{self._damaged[0]} on. Mend or delete them, or save each table on its own."
            )
        for numbers, what in [
            (self._damaged, "Garbled rows count as lost samples"),
            (self._skipped, "Lines of text among the rows were left out"),
        ]:
            if numbers:
                self.notes.append(f"{what}: {len(numbers)}, the first at line {numbers[0]}.")

    def _without_cut_line(self, lines: list[str]) -> list[str]:
        filled = [at for at, line in enumerate(lines) if not is_blank(line)][-_LAST_ROWS:]
        if len(filled) < 2:
            return lines
        *before, last = (split(lines[at], self._separator) for at in filled)
        cut = len(last) < min(len(before[-1]), self._needed) and not is_comment(lines[filled[-1]])
        if filled[-1] == len(lines) - 1:  # No line end, so the last cell may be cut too.
            at = len(last) - 1
            above = [row[at] for row in before if at < len(row)]
            above = [cell for cell in above if cell] if above and above[-1] else []
            cut |= len(last) < len(before[-1]) or _is_cut(last[at], above)
        is_total = any(_TOTAL.match(last[at]) for at in self._numeric if at < len(last))
        if not cut and not is_total:
            return lines
        what = "a total" if is_total else "cut off"
        self.notes.append(f"Line {self._line + filled[-1] + 1} is {what}, and was left out.")
        return lines[: filled[-1]]

    def _add(self, lines: list[str]) -> None:
        if not self._add_regular([line for line in lines if line]):
            rows = [self._row(line, self._line + at) for at, line in enumerate(lines, 1)]
            if table := [row for row in rows if row]:
                self._extend(dict(enumerate(np.array(table).T)))
        self._line += len(lines)
        check_unpacked(self._path, 8 * len(self.columns) * len(self.columns[0].values))

    def _extend(self, columns: dict[int, np.ndarray]) -> None:
        for at, values in columns.items():
            self.columns[at].values.frombytes(values.tobytes())

    def _add_regular(self, lines: list[str]) -> bool:
        separator, width = self._separator, len(self.columns)
        if not lines:
            return True
        if separator == SPACES:
            lines, separator = ["\t".join(line.split()) for line in lines], "\t"
        text = "\n".join(lines)
        # A quote at the edge of a cell changes nothing, unless a separator hides in the cell.
        if '"' in text:
            if '""' in text.replace(f'{separator}""', separator):
                return False
            lines = (text := text.replace('"', "")).split("\n")
        if any(line.count(separator) != width - 1 for line in lines):
            return False
        words = [at for at, it in enumerate(self.columns) if it.kind in (Kind.TEXT, Kind.CLOCK)]
        numeric = [at for at in range(width) if at not in words]
        numbers = _load(text if separator == "," else text.replace(",", "."), separator, numeric)
        if numbers is None or np.isnan(numbers).all(axis=1).any():
            return False
        found = dict(zip(numeric, numbers.T, strict=True))
        for at in words:
            each, behind = self.columns[at], width - at
            cells = [line.rsplit(separator, behind)[-behind].strip() for line in lines]
            found[at] = np.array(
                list(map(clock if each.kind is Kind.CLOCK else each.code, cells)), float
            )
        for at in numeric:
            self.columns[at].undecided &= bool(np.isnan(found[at]).all())
            if self.columns[at].kind is Kind.EMPTY and not np.isnan(found[at]).all():
                self.columns[at].kind = Kind.NUMBER
        self._extend(found)
        return True

    def _row(self, line: str, at_line: int) -> list[float] | None:
        if is_blank(line) or is_comment(line):
            return None
        cells, width = split(line, self._separator), len(self.columns)
        telling = [cells[at] for at in self._numeric if at < len(cells)]
        is_text = not any(map(is_number, cells)) and any(
            number(it) is None for it in telling or cells
        )
        if is_text and (self._log or width > 1):
            self._skipped.append(at_line)
            return None
        if filled_width(cells) > width or (len(cells) < self._needed and not self._ragged):
            if not self._log:
                raise UserError(
                    f"{self._path}, line {at_line}: {len(cells)} columns where {width} were "
                    "expected. Mend or delete that line."
                )
            self._damaged.append(at_line)
            return [math.nan] * width
        cells += [""] * (width - len(cells))
        return [self._value(*each, at_line) for each in zip(self.columns, cells, strict=False)]

    def _value(self, column: Cells, cell: str, at_line: int) -> float:
        if column.kind is Kind.EMPTY and cell:
            column.kind = Kind.TEXT if number(cell) is None else Kind.NUMBER
        if column.undecided and not is_missing(cell):
            column.undecided = number(cell) is not None and not is_number(cell)
            column.kind = Kind.TEXT if number(cell) is None else column.kind
        if column.kind is Kind.TEXT:
            return column.code(cell)
        value = clock(cell) if column.kind is Kind.CLOCK else number(cell)
        if value is not None:
            return value
        if not self._log:
            column.fault = column.fault or (
                f"line {at_line}: {cell[:40]!r} is no number. Mend or delete that line."
            )
        elif at_line not in self._damaged[-1:]:
            self._damaged.append(at_line)
        return math.nan


def _load(text: str, separator: str, columns: list[int]) -> np.ndarray | None:
    for _ in range(2):
        try:
            lines = text.split("\n")
            return np.loadtxt(lines, delimiter=separator, usecols=columns, comments=None, ndmin=2)
        except ValueError:
            text = f"\n{text}\n".replace(f"{separator} ", separator)
            for left, right in [(separator, separator)] * 2 + [
                (separator, "\n"),
                ("\n", separator),
            ]:
                text = text.replace(left + right, f"{left}nan{right}")
            text = text[1:-1]
    return None


def _is_cut(cell: str, above: list[str]) -> bool:
    if not above or cell == above[-1]:
        return False
    if not is_number(above[-1]):
        return (
            above[-1].startswith(cell)
            or len(cell) < min(map(len, above)) == max(map(len, above)) > 9
        )
    decimals = {len(re.split("[.,]", it + ".")[1]) for it in above}
    shorter = len(re.split("[.,]", cell + ".")[1]) < min(decimals)
    # Fewer decimals mean something after many rows, or where zeros fill every number up.
    fixed = len(above) > 50 or (len(decimals) == 1 and any(it.endswith("0") for it in above))
    return cell in ("", "-") or number(cell) is None or (fixed and shorter)
