"""Wearer, visit and condition, and where a wearer's files are kept."""

import re
import time
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from emg_runtime.errors import UserError

WEARERS = "wearers"  # The folder that holds one folder for each.
LONGEST_NAME = 40


class Labels(NamedTuple):
    """Each is empty if it was not given."""

    wearer: str = ""
    visit: str = ""
    condition: str = ""

    def __str__(self) -> str:
        visit = f"visit {self.visit}" if self.visit else ""
        return ", ".join(filter(None, [self.wearer, visit, self.condition]))

    def checked(self) -> "Labels":
        """The same, without outer spaces. A wearer's name must do as a folder's."""
        clean = Labels(*(it.strip() for it in self))
        for kind, text in clean._asdict().items():
            if len(text) > LONGEST_NAME or not text.isprintable():
                raise UserError(
                    f"The {kind} {text[:60]!r} is too long or not printable. Give up to "
                    f"{LONGEST_NAME} characters on one line."
                )
        if "/" in clean.wearer or clean.wearer.startswith("."):
            raise UserError(
                f"The wearer {clean.wearer!r} cannot name a folder. Leave out / and a leading dot."
            )
        return clean


def labels_of(message: Any) -> Labels:
    """From a message or a request with the three fields. Of None, all are empty."""
    return Labels(message.wearer, message.visit, message.condition) if message else Labels()


def wearer_folder(root: Path, wearer: str) -> Path:
    """What belongs to nobody lies in `root` itself."""
    return root / WEARERS / wearer if wearer else root


def file_name(text: str) -> str:
    """Letters and digits of any script, joined by hyphens: never a path, nor an option."""
    return "-".join(re.findall(r"\w+", text))[:LONGEST_NAME].rstrip("-") or "unnamed"


def new_path(folder: Path, stem: str, suffix: str = "") -> Path:
    """One that does not exist, so that nothing is replaced. The folder is created."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UserError(
            f"Cannot create {folder}: {error.strerror}. Start the rig with --set folder=PATH."
        ) from error
    paths = (folder / f"{stem}{f'-{n}' if n > 1 else ''}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists())


def new_bag(folder: Path, name: str) -> Path:
    """Named for what it holds, and for the time."""
    return new_path(folder, f"{file_name(name)}-{time.strftime('%Y%m%d-%H%M%S')}")
