"""Turns what a sketch prints, such as `12:00:01.250 -> emg: 512, env: 31`, into a table."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise

from emg_driver.formats.columns import is_unit

# The time of arrival, as the Arduino IDE and other terminals write it. It tells no rate.
_ARRIVAL = re.compile(r"^\[?(?:[\d-]{10}[ T])?\d\d:\d\d:\d\d(?:[.:]\d{1,6})?(?:\] ?| -?> ?)")
_WRAPPING = re.compile(r"^b'|(?:\\r)?(?:\\n)?'$|^[\[(<]{1,2}(?=[-\d ])|(?<=[\d.])[\])>]{1,2},?$")
# Not the digit of a name, as in `A0` or `Sensor 1:`.
_VALUE = re.compile(
    r"(?<![\w.])(?<![\w.]-)(-?\d{1,20}(?:\.\d{1,20})?(?:[eE][-+]?\d{1,3})?)(?![\d.]| ?\"?[:=])"
)
_NAMED = re.compile(r"[A-Za-z)\]][\d ]{0,4}\"? ?[:=]\s{0,9}[\[(]?-?\d")
_CLOCK = re.compile(r"\d\d?:\d\d:\d\d")
_SAMPLE_LINES, _LONGEST_LINE = 40, 5000

Template = tuple[str, ...]  # The text around the values of a line.


def is_wrapped(head: list[str]) -> bool:
    return _mostly(head, lambda line: _ARRIVAL.match(line) or _WRAPPING.match(line))


def unwrap(lines: Iterable[str]) -> Iterator[str]:
    return (_WRAPPING.sub("", _ARRIVAL.sub("", line).strip()) for line in lines)


def has_named_values(head: list[str]) -> bool:
    return _mostly(head, lambda line: _NAMED.search(_CLOCK.sub("", line)))


class NamedValues:
    """One sample is one line, or a cycle of lines with a value or several each."""

    def __init__(self, head: list[str]) -> None:
        seen = [_parse(line)[0] for line in head if line.strip()]
        counts = Counter(it for it in seen[-10 * _SAMPLE_LINES :] if len(it) > 1)
        usual = max(counts.values(), default=0)
        self._cycle = [it for it in dict.fromkeys(seen) if counts[it] > 0.6 * usual]
        self.names: list[str] = []
        self.units: list[str] = []
        for template in self._cycle:
            self._describe(template)

    def rows(self, lines: Iterable[str]) -> Iterator[str]:
        """A tab-separated line for each line, so that line numbers hold."""
        values: list[str] = []
        due = 0
        for line in lines:
            template, found = _parse(line)
            if template == self._cycle[0]:
                values, due = [], 0
            if template == self._cycle[due]:
                values += found
                due = (due + 1) % len(self._cycle)
                yield "" if due else "\t".join(values)
            else:
                yield "text" if line.strip() and template not in self._cycle else ""

    def _describe(self, template: Template) -> None:
        texts = [re.findall(r"[^\s,;:=|\"{}\[\]>]+", text) for text in template]
        for before, after in pairwise(texts):
            # `512 mV, env: 3` has a unit, but in `512 g: 3` the word is the next name.
            has_unit = after and is_unit(after[0]) and (len(after) > 1 or after is texts[-1])
            self.units.append(after.pop(0) if has_unit else "")
            self.names.append(" ".join(before) or (self.names[-1] if self.names else ""))


def _parse(line: str) -> tuple[Template, list[str]]:
    parts = _VALUE.split(line[:_LONGEST_LINE])
    return tuple(part.strip(' \t",;') for part in parts[::2]), parts[1::2]


def _mostly(head: list[str], test: Callable[[str], object]) -> bool:
    lines = [line[:_LONGEST_LINE] for line in head if line.strip()][-_SAMPLE_LINES:]
    return bool(lines) and all(
        sum(bool(test(line)) for line in part) > 0.7 * len(part) for part in (lines, lines[-5:])
    )
