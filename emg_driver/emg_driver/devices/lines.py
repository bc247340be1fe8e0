"""Lines of numbers, as Arduino sketches print them for the serial plotter."""

import re
from collections import Counter
from itertools import pairwise
from typing import Self

import numpy as np

from emg_driver.devices.base import Offer
from emg_driver.devices.frames import Parser
from emg_driver.devices.intake import Piece
from emg_runtime.channels import numbered

LONGEST_LINE = 8192
_LINES_TO_RECOGNISE = 5
_LINE_END = re.compile(rb"[\r\n]")
_SEPARATORS = bytes.maketrans(b",;|>", b"    ")
# Arduino prints ovf for a float that is too large.
_NUMBER = re.compile(rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)", re.IGNORECASE)
_LABEL = re.compile(rb"\b(?!nan\b|inf\b|ovf\b)([a-z][\w ]{0,30}?) ?[:=]", re.IGNORECASE)
_WORD = re.compile(rb"[A-Za-z]\w*")

Layout = tuple[bytes, ...]  # A line's words, with an empty one in place of each number.


class Lines(Parser):
    """A line that is not laid out like the first few stands for a lost sample."""

    bauds = (115_200, 9600, 57_600, 230_400, 500_000, 1_000_000, 38_400, 19_200)

    def __init__(self, layout: Layout) -> None:
        names = [before.decode() for before, word in pairwise((b"", *layout)) if not word]
        named = all(names) and len(set(names)) == len(names)
        self.offer = Offer(names if named else numbered(len(names)), None, "")
        self._layout, self._damaged, self._overlong = layout, 0, False

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        lines = [line for line in _LINE_END.split(data)[:-1] if line.strip()]
        layouts = Counter(_read(line)[0] for line in lines[-_LINES_TO_RECOGNISE:])
        for layout, times in layouts.most_common(1):
            words_are_plain = all(map(_WORD.fullmatch, filter(None, layout)))
            if times == _LINES_TO_RECOGNISE and b"" in layout and words_are_plain:
                return cls(layout)
        return None

    def feed(self, data: bytes) -> list[Piece]:
        *lines, self.pending = _LINE_END.split(self.pending + data)
        runs: list[tuple[int, list[list[float]]]] = []
        for line in lines:
            if line or self._overlong:
                layout, row = _read(line)
                if layout != self._layout or self._overlong:
                    self._damaged, self._overlong = self._damaged + 1, False
                    continue
                if self._damaged or not runs:
                    runs.append((self._damaged, []))
                runs[-1][1].append(row)
                self._damaged = 0
        if len(self.pending) > LONGEST_LINE:
            self.pending, self._overlong = b"", True
        return [Piece(np.array(rows), lost) for lost, rows in runs]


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
