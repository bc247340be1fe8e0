"""Lines of numbers, as Arduino sketches print them for the serial plotter."""

import re
from itertools import pairwise
from typing import Self

import numpy as np

from emg_driver.devices.base import Offer
from emg_driver.devices.frames import Parser
from emg_driver.devices.intake import Piece
from emg_runtime.channels import numbered

LONGEST_LINE = 8192
_LINES_TO_RECOGNISE, _LONGEST_CYCLE = 5, 20
_LINE_END = re.compile(rb"[\r\n]")
_SEPARATORS = bytes.maketrans(b",;|>", b"    ")
# Arduino prints ovf for a float that is too large.
_NUMBER = re.compile(rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)", re.IGNORECASE)
_LABEL = re.compile(rb"\b(?!nan\b|inf\b|ovf\b)([a-z][\w ]{0,30}?) ?[:=]", re.IGNORECASE)
_WORD = re.compile(rb"[A-Za-z]\w*")

Layout = tuple[bytes, ...]  # A line's words, with an empty one in place of each number.


class Lines(Parser):
    """A sample is a line, or a cycle of labelled lines. One that is laid out otherwise is lost."""

    bauds = (115_200, 9600, 57_600, 230_400, 500_000, 1_000_000, 38_400, 19_200)

    def __init__(self, *cycle: Layout) -> None:
        pairs = (pair for layout in cycle for pair in pairwise((b"", *layout)))
        names = [before.decode() for before, word in pairs if not word]
        named = all(names) and len(set(names)) == len(names)
        self.offer = Offer(names if named else numbered(len(names)), None, "")
        self._cycle, self._overlong = cycle, False
        self._row: list[float] = []
        self._due = 0  # The place in the cycle of the next line.
        self._stray = 0  # Lines since the last whole sample that belong to none.

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        lines = [line for line in _LINE_END.split(data)[:-1] if line.strip()]
        layouts = [_read(line)[0] for line in lines[-_LINES_TO_RECOGNISE * _LONGEST_CYCLE :]]
        for count in range(1, len(layouts) // _LINES_TO_RECOGNISE + 1):
            cycle = layouts[-count:]
            if layouts[-count * _LINES_TO_RECOGNISE :] != cycle * _LINES_TO_RECOGNISE:
                continue
            valued = [it for it in cycle if b"" in it]
            plain = all(_WORD.fullmatch(word) for it in valued for word in it if word)
            if valued and plain and len(set(cycle)) == count:
                # Where the cycle was joined is chance, and must not decide the channels' order.
                first = cycle.index(min(valued, key=_counting_order))
                return cls(*cycle[first:], *cycle[:first])
        return None

    def feed(self, data: bytes) -> list[Piece]:
        *lines, self.pending = _LINE_END.split(self.pending + data)
        runs: list[tuple[int, list[list[float]]]] = []
        for line in lines:
            if (line or self._overlong) and (row := self._complete(line)):
                lost, self._stray = -(-self._stray // len(self._cycle)), 0
                if lost or not runs:
                    runs.append((lost, []))
                runs[-1][1].append(row)
        if len(self.pending) > LONGEST_LINE:
            self.pending, self._overlong = b"", True
        return [Piece(np.array(rows), lost) for lost, rows in runs]

    def _complete(self, line: bytes) -> list[float]:
        """The sample, if this line ends one."""
        layout, values = ((), []) if self._overlong else _read(line)
        self._overlong = False
        if layout != self._cycle[self._due]:
            self._stray, self._row, self._due = self._stray + self._due, [], 0
            if layout != self._cycle[0]:
                self._stray += 1
                return []
        row, self._due = self._row + values, (self._due + 1) % len(self._cycle)
        self._row = row if self._due else []
        return [] if self._due else row


def _counting_order(layout: Layout) -> bytes:
    return re.sub(rb"\d+", lambda it: it[0].zfill(9), b" ".join(layout).lower())


def _read(line: bytes) -> tuple[Layout, list[float]]:
    if len(line) > LONGEST_LINE:
        return (), []
    if b":" in line or b"=" in line:
        line = _LABEL.sub(lambda label: b" %s " % label[1].replace(b" ", b"_"), line)
    layout, row = [], []
    for word in line.translate(_SEPARATORS).split():
        if _NUMBER.fullmatch(word):
            row.append(float(word.lower().replace(b"ovf", b"inf")))
            word = b""
        layout.append(word)
    return tuple(layout), row
