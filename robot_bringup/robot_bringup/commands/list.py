from enum import StrEnum
from pathlib import Path
from typing import Annotated, Optional

from typer import Argument, Option


class Kind(StrEnum):
    rigs = "rigs"
    methods = "methods"
    features = "features"
    sources = "sources"
    profiles = "profiles"


def list(
    kind: Annotated[Optional[Kind], Argument(help="What to list. By default, all.")] = None,
    folder: Annotated[
        Optional[Path], Option(help="Where profiles are, if not here or in ~/myoros.")
    ] = None,
) -> None:
    """List the rigs, methods, features, sources or profiles."""
    from robot_bringup import catalogue

    folders = [folder.expanduser()] if folder else [Path(), Path.home() / "myoros"]
    for each in [kind] if kind else Kind:
        found = catalogue.profiles(folders) if each == "profiles" else getattr(catalogue, each)()
        entries, indent = tuple(found), "" if kind else "  "
        if not kind:
            print(f"{each}:")
        width = max((len(name) for name, _ in entries), default=0)
        for name, about in entries:
            print(f"{indent}{name:{width}}  {about}".rstrip())
        if not entries:
            print(f"{indent}There is none in {' or '.join(map(str, folders))}.")
