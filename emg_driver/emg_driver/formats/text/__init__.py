"""Text tables: vendors' exports, serial logs and plain CSV, however they were saved."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path

import numpy as np

from emg_driver.formats.columns import Column, Role, column, role_of
from emg_driver.formats.contents import Contents, ReadOptions
from emg_driver.formats.limits import MAX_LINE
from emg_driver.formats.selection import select
from emg_driver.formats.text import across, hexadecimal, serial_log, vendors
from emg_driver.formats.text.body import Body, Cells
from emg_driver.formats.text.cells import is_blank
from emg_driver.formats.text.header import Header, read_header
from emg_driver.formats.text.layout import Kind, Layout, find_layout
from emg_driver.formats.text.lines import read_lines
from emg_runtime.channels import listed
from emg_runtime.errors import UserError
from emg_runtime.samples import SIMULATED

_HEAD_LINES = (400, 5000)  # The second is for a header that fills the first.


def read_table(path: Path, options: ReadOptions, encoding: str) -> Contents:
    return read_rows(path, options, partial(read_lines, path, encoding))


def read_rows(path: Path, options: ReadOptions, source: Callable[[], Iterator[str]]) -> Contents:
    """`source` gives the table's lines, from the first, each time that it is called."""
    lines, skipped, notes = source(), 0, []
    if section := vendors.vicon_devices(path, source):
        lines, skipped = chain(islice(lines, *section), [""] * bool(section[1])), section[0]
    head = _take(lines, _HEAD_LINES[0])
    if hexadecimal.is_hexadecimal(head):
        lines = hexadecimal.as_decimal(chain(head, lines))
        head = _take(lines, _HEAD_LINES[0])
        notes.append("The values were read as signed 24-bit counts in hexadecimal.")
    elif samples := across.turned(head, lines):
        lines = iter(samples)
        head = _take(lines, _HEAD_LINES[0])
        notes.append("The table is far wider than long, so it was read with its channels in rows.")
    if is_log := serial_log.is_wrapped(head):
        head, lines = list(serial_log.unwrap(head)), serial_log.unwrap(lines)
    layout: Layout | None = None
    rows: Iterator[str]
    if not serial_log.has_named_values(head):
        layout = find_layout(path, head)
    if not layout or layout.start > len(head) - 30:
        head += _take(lines, _HEAD_LINES[1])
        layout = None if serial_log.has_named_values(head) else find_layout(path, head)
    if layout:
        preamble, rows = head[: layout.start], chain(head[layout.start :], lines)
        header = read_header(preamble, layout)
    elif serial_log.has_named_values(head) and (named := serial_log.NamedValues(head)).names:
        is_log, preamble, rows = True, [], named.rows(chain(head, lines))
        layout = Layout("\t", [Kind.NUMBER] * len(named.names), 0)
        header = Header(named.names, named.units)
    else:
        raise _no_table(path, head)
    _widen(layout, header)
    body = Body(path, layout, log=is_log or not header.names, ragged=vendors.is_delsys(preamble))
    body.allow_words(_may_be_labels(layout, header))
    body.read(rows, skipped + layout.start)
    if not body.holds_samples:
        raise _no_table(path, head)
    table = vendors.Table(preamble, header, _columns(body.columns, header), header.notes)
    format = "serial log" if is_log else vendors.apply_vendor(table)
    contents = select(path, format, table.columns, options, by_values=True)
    if all(name.startswith(SIMULATED) for name in contents.names):
        contents.events["origin"] = SIMULATED
    contents.notes += notes + table.notes + body.notes
    return contents


def _take(lines: Iterator[str], count: int) -> list[str]:
    """Up to `count` lines with something in them, and never many megabytes."""
    taken: list[str] = []
    size = 0
    for line in lines:
        taken.append(line)
        count, size = count - (not is_blank(line)), size + len(line) + 40
        if not count or size > 4 * MAX_LINE:
            break
    return taken


def _no_table(path: Path, head: list[str]) -> UserError:
    lines = [line.strip()[:80] for line in head if not is_blank(line)]
    if not lines:
        return UserError(f"{path} is empty. Record again, or choose another file.")
    return UserError(
        f"{path} holds no samples: it has no rows of numbers. It begins: {listed(lines[:2])}. "
        "Record or export it again."
    )


def _widen(layout: Layout, header: Header) -> None:
    """Rows may leave out a last column, such as a label, until it has a value."""
    if layout.kinds[0] is not Kind.NUMBER and len(header.names) == len(layout.kinds) - 1:
        header.names.insert(0, "")  # R names no column for the names of its rows.
    layout.kinds += [Kind.EMPTY] * min(len(header.names) - len(layout.kinds), len(layout.kinds))
    for at, name in enumerate(header.names[: len(layout.kinds)]):
        if layout.kinds[at] is Kind.EMPTY and role_of(name) is Role.LABEL:
            layout.kinds[at] = Kind.TEXT


def _may_be_labels(layout: Layout, header: Header) -> list[int]:
    if not header.names:
        return [0, len(layout.kinds) - 1] if len(layout.kinds) > 1 else []
    names = header.names[: len(layout.kinds)]
    last = [len(names) - 1] if len(names) > 1 and role_of(names[-1]) is Role.UNKNOWN else []
    return [at for at, it in enumerate(names) if role_of(it) in (Role.LABEL, Role.OTHER)] + last


def _columns(read: list[Cells], header: Header) -> list[Column]:
    while read[-1].kind is Kind.EMPTY:
        read.pop()
    columns = []
    for at, cells in enumerate(read):
        name, unit = (it[at] if at < len(it) else "" for it in (header.names, header.units))
        rate = header.rates[at] if at < len(header.rates) else header.rate
        name = name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name
        each = column(name or f"column{at + 1}", np.frombuffer(cells.values), unit, rate)
        each.named, each.fault = bool(name) and not name.isdecimal(), cells.fault
        if cells.kind is Kind.TEXT:
            each.words = cells.words
            if len(cells.words) > 20 and re.match(r"-?[\d.,]+ ?[^\d.,:/-]+$", cells.words[0]):
                header.notes.append(
                    f"{each.name} was left out: it holds text, such as {cells.words[0][:20]!r}."
                )
        elif cells.kind is Kind.CLOCK:
            each.role, each.unit = Role.TIME, "s"
        elif each.role in (Role.EMG, Role.UNKNOWN) and header.unit and not each.unit:
            each.unit = header.unit
        columns.append(each)
    return columns
