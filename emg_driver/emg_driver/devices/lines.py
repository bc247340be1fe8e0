"""Lines of numbers, as Arduino sketches print them for the serial plotter."""

import re
from collections import Counter
from typing import Self

import numpy as np

from emg_driver.devices.base import Offer
from emg_driver.devices.frames import Parser
from emg_driver.devices.intake import Piece
from emg_driver.formats.contents import numbered

LONGEST_LINE = 8192
_LINES_TO_RECOGNISE = 5
_LINE_END = re.compile(rb"[\r\n]")
_LABEL = re.compile(rb"([A-Za-z][\w ]{0,30}?) ?[:=]")
_SEPARATORS = bytes.maketrans(b",;|", b"   ")
# Arduino prints ovf for a float that is too large.
_NUMBER = re.compile(rb"[-+]?(?:(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|nan|inf|ovf)", re.IGNORECASE)


class Lines(Parser):
    bauds = (115_200, 9600, 57_600, 230_400, 500_000, 1_000_000, 38_400, 19_200)

    def __init__(self, names: list[str]) -> None:
        self.offer = Offer(names, None, "")
        self._damaged, self._overlong = 0, False

    @classmethod
    def recognise(cls, data: bytes) -> Self | None:
        lines = [line for line in _LINE_END.split(data)[:-1] if line.strip()]
        lines = lines[-2 * _LINES_TO_RECOGNISE :]
        for count, times in Counter(len(_numbers(line)) for line in lines).most_common(1):
            if count and times >= _LINES_TO_RECOGNISE:
                example = next(line for line in lines[::-1] if len(_numbers(line)) == count)
                names = [name.decode() for name in _LABEL.findall(example)]
                return cls(names if len(set(names)) == count else numbered(count))
        return None

    def feed(self, data: bytes) -> list[Piece]:
        *lines, self.pending = _LINE_END.split(self.pending + data)
        runs: list[tuple[int, list[list[float]]]] = []
        for line in lines:
            row = [] if self._overlong else _numbers(line)
            if len(row) == len(self.offer.names):
                if self._damaged or not runs:
                    runs.append((self._damaged, []))
                runs[-1][1].append(row)
                self._damaged = 0
            elif line or self._overlong:
                self._damaged += 1
            self._overlong = False
        if len(self.pending) > LONGEST_LINE:
            self.pending, self._overlong = b"", True
        return [Piece(np.array(rows), lost) for lost, rows in runs]


def _numbers(line: bytes) -> list[float]:
    """Empty unless the line holds only numbers and their labels."""
    if len(line) > LONGEST_LINE:
        return []
    if b":" in line or b"=" in line:
        line = _LABEL.sub(b" ", line)
    words = line.translate(_SEPARATORS).split()
    if not all(map(_NUMBER.fullmatch, words)):
        return []
    return [float(word.lower().replace(b"ovf", b"inf")) for word in words]
