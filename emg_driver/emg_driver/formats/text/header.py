"""What the lines above a table say: names, units and the rate."""

import re
from dataclasses import dataclass, field

from emg_driver.formats.columns import SECONDS_PER_UNIT, fold, is_unit, signal_unit
from emg_driver.formats.text.cells import (
    SPACES,
    filled_width,
    is_blank,
    is_comment,
    is_number,
    number,
    split,
)
from emg_driver.formats.text.layout import Layout

NUMBER = r"\d{1,12}(?:[.,]\d{1,20})?(?:e[-+]?\d{1,3})?"
_RATE_KEY = r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|samples per second"
_BARE_RATE_KEY = r"frequency|rate|fs|srate"
_RATE = re.compile(
    rf"(?:{_RATE_KEY}|^\W{{0,9}}(?:{_BARE_RATE_KEY}))[ _]?(?:[(\[]?(k?)hz[)\]]?)?"
    rf"[\s:=,;\"|]{{1,9}}({NUMBER})[\s,;\"]{{0,3}}(k(?=hz))?"
)
_INTERVAL = re.compile(
    rf"^\W{{0,9}}(?:sampl\w+ )?interval\W{{1,9}}({NUMBER}) ?(\w+)|^({NUMBER}) ?(\w+)/sample"
)
_UNIT = re.compile(r"^\W{0,9}units?[\s:=,;\"]{1,9}(\w+)\W*$")
_ROWS_ABOVE = 8


@dataclass
class Header:
    names: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    rates: list[float | None] = field(default_factory=list)  # Of each column.
    rate: float | None = None  # Of them all.
    unit: str = ""
    above: list[list[str]] = field(default_factory=list)  # The rows above the names.
    notes: list[str] = field(default_factory=list)


def read_header(lines: list[str], layout: Layout) -> Header:
    lines = [line for line in lines if not is_blank(line)]
    rows = [_cells(line, layout) for line in lines]
    header = Header(above=rows)
    for index in range(len(rows) - 1, max(len(rows) - 1 - _ROWS_ABOVE, -1), -1):
        row, filled = rows[index], [cell for cell in rows[index] if cell]
        if not filled:
            continue
        rates = [re.fullmatch(rf"(-?{NUMBER}) ?hz", fold(cell)) for cell in row]
        if sum(map(bool, rates)) > len(filled) / 2:
            header.rates = [number(it[1]) if it else None for it in rates]
            if len(filled) == 1:
                header.rates = [max(it or 0 for it in header.rates) for _ in layout.kinds]
        elif _is_unit_row(filled, len(layout.kinds)):
            header.units = [cell.strip("()[] ") if cell.strip("-") else "" for cell in row]
        elif _is_name_row(row, lines[index], layout):
            header.names, header.above = row, rows[:index]
            break
        elif len(layout.kinds) == 1:  # Any line further up would pass for the one name.
            break
    if not header.names and any(it and not is_unit(it) for it in header.units):  # `Time,mV`.
        header.names = ["" if is_unit(it) else it for it in header.units]
        header.units = [it if is_unit(it) else "" for it in header.units]
    _read_facts(header, lines, rows)
    return header


def _cells(line: str, layout: Layout) -> list[str]:
    line, width = re.sub(r"^\s*(#+|%|//) ?", "", line), len(layout.kinds)
    cells = split(line, layout.separator)
    if len(cells) != width and (layout.separator == SPACES or len(cells) == 1):
        # Names with spaces in them, or a header with a separator of its own.
        for pattern in (r"\t", r"\s{2,}", ",", ";", r"(?<!\s)\s+(?![\s(\[])"):
            if len(other := re.split(pattern, line.strip())) == width:
                return [cell.strip() for cell in other]
    return cells


def _is_unit_row(filled: list[str], width: int) -> bool:
    units = [cell for cell in filled if is_unit(cell.strip("()[] ")) or not cell.strip("-=: ")]
    return len(units) > len(filled) / 2 or (len(units) == len(filled) - 1 >= width / 2)


def _is_name_row(row: list[str], line: str, layout: Layout) -> bool:
    numeric, width = layout.numeric, len(layout.kinds)
    named = sum(bool(row[at]) for at in numeric if at < len(row))
    if row[0].endswith("="):  # LabChart's rows of facts about each channel.
        return fold(row[0]) == "channeltitle="
    is_fact = bool(re.search(r"[:=](\s|$)|=|^\{", line)) and (is_comment(line) or width < 3)
    if is_fact or (is_comment(line) and filled_width(row) != width):
        return False
    if len(numeric) == 2 and named == 2 and is_number(row[numeric[1]]) and row[numeric[1]] != "0":
        return row[numeric[1]] == "1"  # `Gain,1000` is a fact.
    return named >= max(len(numeric) - 1, min(len(numeric), 2)) or named > 0.6 * len(numeric) > 2


def _read_facts(header: Header, lines: list[str], rows: list[list[str]]) -> None:
    rates: set[float] = set()
    for line in (fold(line[:2000]) for line in lines):
        if found := _RATE.search(line):
            rates.add((number(found[2]) or 0) * (1000 if found[1] or found[3] else 1))
        elif found := _INTERVAL.search(line):
            step = (number(found[1] or found[3]) or 0) * SECONDS_PER_UNIT.get(
                found[2] or found[4], 0
            )
            rates.add(float(f"{1 / step:.8g}") if step else 0)
        elif found := _UNIT.search(line):
            header.unit = signal_unit(found[1])
    # Noraxon writes a row of keys, and their values in the next.
    for keys, values in zip(header.above, rows[1:], strict=False):
        for key, value in zip(map(fold, keys), values, strict=False):
            if re.fullmatch(f"{_RATE_KEY}|{_BARE_RATE_KEY}", key) and is_number(value):
                rates.add(number(value) or 0)
            elif key in ("unit", "units") and len(keys) > 2 and is_unit(value):
                header.unit = value
    rates.discard(0)
    if len(rates) == 1:
        header.rate = rates.pop()
    elif rates:
        header.notes.append("The header gives several rates, so none of them was taken.")
