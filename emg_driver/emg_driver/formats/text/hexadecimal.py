"""Rows of a counter and signed 24-bit counts in hexadecimal, as on a Cyton's SD card."""

import re
from collections.abc import Iterable, Iterator

from emg_runtime.channels import numbered

_ROW = re.compile(r"([0-9A-F]{2})((?:,[0-9A-F]{6})+)(?:,[0-9A-F]{4}){0,3},?", re.IGNORECASE)
_REMARK = re.compile(r"%.*|[0-9A-F]{8}|", re.IGNORECASE)  # The board's notes on its timing.


def is_hexadecimal(head: list[str]) -> bool:
    lines = [it.strip() for it in head if not _REMARK.fullmatch(it.strip())]
    rows = [it for it in lines if _ROW.fullmatch(it)]
    return len(rows) > 0.8 * len(lines) and any(re.search("[A-Fa-f]", it) for it in rows)


def as_decimal(lines: Iterable[str]) -> Iterator[str]:
    """A table with a header. A garbled row is left out, and the counter shows the loss."""
    width = 0
    for line in lines:
        if found := _ROW.fullmatch(line.strip()):
            counts = [(int(it, 16) ^ 0x800000) - 0x800000 for it in found[2].split(",")[1:]]
            if not width:
                width = len(counts)
                yield ",".join(["counter", *numbered(width)])
            if len(counts) == width:
                yield ",".join(map(str, [int(found[1], 16), *counts]))
    yield ""
