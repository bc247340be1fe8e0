"""The folder in which the dashboard keeps recordings and profiles."""

import re
import time
from itertools import count
from pathlib import Path

from emg_runtime.errors import UserError

_LONGEST_NAME = 40


class Library:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def new_bag(self, name: str) -> Path:
        return self._new_path(f"{file_name(name)}-{time.strftime('%Y%m%d-%H%M%S')}", "")

    def new_profile(self, name: str) -> Path:
        return self._new_path(file_name(name), ".profile")

    def bags(self) -> list[Path]:
        return _newest_first({file.parent for file in self.folder.glob("*/*.mcap")})

    def profiles(self) -> list[Path]:
        return _newest_first({file for file in self.folder.glob("*.profile") if file.is_file()})

    def _new_path(self, stem: str, suffix: str) -> Path:
        """Never one that exists, so nothing is replaced."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise UserError(
                f"Cannot create {self.folder}: {error.strerror}. Start the rig with "
                "--set folder=PATH."
            ) from error
        paths = (self.folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
        return next(path for path in paths if not path.exists())


def file_name(text: str) -> str:
    """Letters and digits of any script, joined by hyphens: never a path, nor an option."""
    return "-".join(re.findall(r"\w+", text))[:_LONGEST_NAME].rstrip("-") or "unnamed"


def minutes(seconds: float) -> str:
    whole, rest = divmod(round(seconds), 60)
    return f"{whole} min {rest} s".removeprefix("0 min ").removesuffix(" 0 s")


def _newest_first(paths: set[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: path.stat().st_mtime, reverse=True)
