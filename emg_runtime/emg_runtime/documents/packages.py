"""Finding the ROS packages that a description names, whether they are installed or only cloned."""

import os
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

_LEVELS_UP, _LEVELS_DOWN = 6, 4
_MOST_FOLDERS = 2000  # A search that has climbed into a home folder must still end soon.


def find_package(name: str, near: Path | None = None) -> Path | None:
    """The folder of a package, or None.

    Parameters
    ----------
    name
        As in its package.xml.
    near
        A file that names it. That file's own package comes first, then what is installed or on
        ROS_PACKAGE_PATH, then the packages around the file.
    """
    above = list(near.absolute().parents)[:_LEVELS_UP] if near else []
    for folder in above:
        if _name_of(folder) == name:
            return folder
    for prefix in _paths("AMENT_PREFIX_PATH"):
        if (prefix / "share" / name / "package.xml").is_file():
            return prefix / "share" / name
    listed = _paths("ROS_PACKAGE_PATH")
    for top in [*listed, *(it for it in above if len(it.parts) > 2)]:
        for folder in _below(top):
            if _name_of(folder) == name:
                return folder
    # Some makers publish a package's folder without its manifest.
    beside = [it / name for it in [*listed, *above]]
    return next((it for it in beside if os.path.isdir(it)), None)


def _paths(variable: str) -> list[Path]:
    return [Path(it).absolute() for it in os.environ.get(variable, "").split(os.pathsep) if it]


def _name_of(folder: Path) -> str:
    try:
        return ElementTree.parse(folder / "package.xml").findtext("name", "").strip()
    except (OSError, ElementTree.ParseError):
        return ""


def _below(top: Path) -> Iterator[Path]:
    """Breadth first, and never into a package."""
    waiting = [(top, 0)]
    for folder, depth in waiting:
        if os.path.isfile(folder / "package.xml"):
            yield folder
        elif depth < _LEVELS_DOWN and len(waiting) < _MOST_FOLDERS:
            try:
                inside = sorted(it.path for it in os.scandir(folder) if it.is_dir())
            except OSError:
                continue
            waiting += [(Path(it), depth + 1) for it in inside if Path(it).name[0] != "."]
