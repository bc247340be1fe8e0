"""Tables that were saved with a row for each channel."""

from collections.abc import Iterator
from itertools import chain

from emg_driver.formats.text.cells import SPACES, filled_width, is_blank, is_comment, number, split
from emg_runtime.samples import MAX_CHANNELS

_FEWEST_SAMPLES = 100
_MOST_CHARACTERS = 32 << 20


def turned(head: list[str], lines: Iterator[str]) -> list[str] | None:
    """A line for each sample, if the table is far wider than long. `head` gets what was read."""
    last = next((line for line in reversed(head) if not is_blank(line)), "")
    separator = next((it for it in "\t;," if last.count(it) >= _FEWEST_SAMPLES - 1), SPACES)
    if (width := len(split(last, separator))) < _FEWEST_SAMPLES:
        return None
    most, size = min(MAX_CHANNELS, width // 2), sum(map(len, head))
    for line in lines:
        head.append(line)
        if len(head) > 2 * most + 30 or (size := size + len(line)) > _MOST_CHARACTERS:
            return None
    filled = [line for line in head if not is_blank(line)]
    rows = [split(line, separator) for line in filled if not is_comment(line)]
    table = [row for row in rows if filled_width(row) > width / 2]
    if not 1 < len(table) <= most or any(number(row[width // 2]) is None for row in table):
        return None
    above = [line for line in filled if len(split(line, separator)) <= width / 2]
    samples = ("\t".join(cells) for cells in zip(*table, strict=False))
    return list(chain(above, samples, [""]))
