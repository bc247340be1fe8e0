"""Labels from a pattern for paths, such as R_{repetition}_C_{label}.csv or {label}/*.csv."""

import re
from functools import cache
from pathlib import Path

from emg_driver.formats.contents import Contents
from emg_runtime.errors import UserError
from emg_runtime.samples import Cue

_PART = re.compile(r"(\{\w*\}|\*\*/|\*|\?)")
_WILDCARDS = {"**/": "(?:[^/]+/)*", "*": "[^/]*", "?": "[^/]"}
_FIELDS = {"label": "[^/]+?", "repetition": r"\d{1,6}", "wearer": "[^/]+?"}
_MOST_PARTS = 8  # Each more multiplies the ways in which a long name may match.


def is_pattern(labels: str) -> bool:
    return bool(re.search(r"\{\w*\}", labels))


def fields_of(path: Path, pattern: str) -> dict[str, str] | None:
    """What the end of the path gives each field. None if it does not match."""
    found = _compiled(pattern).search(path.absolute().as_posix())
    return found.groupdict() if found else None


def label_from_path(path: Path, contents: Contents, pattern: str) -> None:
    if not (fields := fields_of(path, pattern)):
        raise UserError(f"--labels {pattern} does not match {path}. Correct the pattern.")
    # Sets count from 0 or from 1, and a cue's 0 means that it has no number.
    repetition = int(fields["repetition"]) + 1 if "repetition" in fields else 0
    contents.events["cues"] = [(0, Cue(fields["label"], repetition))]
    if "wearer" in fields:
        contents.events["wearer"] = fields["wearer"]


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    parts = _PART.split(pattern.removeprefix("./"))
    if "{label}" not in parts or len(parts) > 2 * _MOST_PARTS + 1:
        raise UserError(
            f"--labels {pattern} needs {{label}} where the paths have the class, and at most "
            f"{_MOST_PARTS} fields and wildcards. Write it like R_{{repetition}}_C_{{label}}.csv."
        )
    regex = "(?:^|/)"
    for at, part in enumerate(parts):
        name = part[1:-1]
        if at % 2 == 0:
            regex += re.escape(part)
        elif name not in _FIELDS:
            regex += _WILDCARDS.get(part, "[^/]+?")
        else:
            regex += f"(?P={name})" if part in parts[:at] else f"(?P<{name}>{_FIELDS[name]})"
    return re.compile(regex + "$", re.IGNORECASE)
