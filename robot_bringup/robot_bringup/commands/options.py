"""Options and helpers that several commands share."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Argument, Option

if TYPE_CHECKING:
    from emg_driver.recording import Recording

RecordingPath = Annotated[Path, Argument(metavar="RECORDING", help="A file or a bag.")]
RecordingPaths = Annotated[list[Path], Argument(metavar="RECORDING...", help="Files or bags.")]
Rate = Annotated[Optional[float], Option(help="Samples per second, if the signal does not say.")]
Channels = Annotated[str, Option(help="How many (8), or which (1-4,7, or column names).")]
Unit = Annotated[str, Option(help="V, mV, uV or counts, if the signal does not say.")]
Kind = Annotated[str, Option(help="raw, or envelope for a sensor's own envelope.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Force = Annotated[bool, Option("--force", help="Replace the output if it exists.")]
Settings = Annotated[
    Optional[list[str]],
    Option("--set", metavar="NAME=VALUE", help="A rig's argument, or NODE.PARAMETER. Repeatable."),
]


def read_all(
    paths: Sequence[Path], rate: Optional[float], channels: str, unit: str, kind: str
) -> list["Recording"]:
    from emg_driver.formats import ReadOptions, read_recording

    return [read_recording(path, ReadOptions(rate, channels, unit, kind)) for path in paths]


def split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]


def warn(text: str) -> None:
    if text:
        print(f"Note: {text}", file=sys.stderr)


@contextmanager
def progress_bar(title: str, total: int) -> Iterator[Callable[[int], None]]:
    """Yield a function that advances a bar, which shows only on a terminal."""
    if not sys.stderr.isatty():
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.advance(task, done)
