"""Options and helpers that several commands share."""

import functools
import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Optional

from typer import Argument, Option

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions
    from emg_runtime.recording import Recording

RecordingPath = Annotated[Path, Argument(metavar="RECORDING", help="A file, a bag or a folder.")]
RecordingPaths = Annotated[
    list[Path], Argument(metavar="RECORDING...", help="Files, bags or folders.")
]
Rate = Annotated[Optional[float], Option(help="Samples per second, if the signal does not say.")]
Channels = Annotated[str, Option(help="How many (8), or which (1-4,7, or column names).")]
Unit = Annotated[str, Option(help="V, mV, uV or counts, if the signal does not say.")]
Kind = Annotated[str, Option(help="raw, or envelope for a sensor's own envelope.")]
Topic = Annotated[str, Option(help="The topic of another lab's bag, or an XDF stream.")]
Field = Annotated[str, Option(help="That topic's numeric field, or a MAT or .npz variable.")]
Labels = Annotated[str, Option(help="The labels' column, topic or file; {label}/*.csv; or none.")]
Layout = Annotated[str, Option(help="ring, loose, rings:COUNT or grid:ROWSxCOLUMNS.")]
Json = Annotated[bool, Option("--json", help="Print JSON.")]
Force = Annotated[bool, Option("--force", help="Replace the output if it exists.")]
Settings = Annotated[
    Optional[list[str]],
    Option("--set", metavar="NAME=VALUE", help="A rig's argument, or NODE.PARAMETER. Repeatable."),
]

_bars: list[Any] = []  # The display that is on the terminal, if any.
_READ_FLAGS: dict[str, tuple[Any, Any]] = {
    "rate": (Rate, None),
    "channels": (Channels, ""),
    "unit": (Unit, ""),
    "kind": (Kind, ""),
    "topic": (Topic, ""),
    "field": (Field, ""),
    "labels": (Labels, ""),
    "layout": (Layout, ""),
}


def reads_recordings(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command a flag for each field of ReadOptions, in place of its parameter `reading`."""
    own = [it for it in inspect.signature(command).parameters.values() if it.name != "reading"]
    flags = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind)
        for name, (kind, default) in _READ_FLAGS.items()
    ]

    @functools.wraps(command)
    def with_flags(**given: Any) -> None:
        from emg_driver.formats import ReadOptions

        reading = ReadOptions(**{name: given.pop(name) for name in _READ_FLAGS})
        command(**given, reading=reading)

    with_flags.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    with_flags.__annotations__ = {it.name: it.annotation for it in [*own, *flags]}
    return with_flags


def read_each(
    paths: Sequence[Path], reading: "ReadOptions", by_wearer: bool = False
) -> list["Recording"]:
    from emg_driver.formats import read_by_wearer, read_recording

    recordings: list[Recording] = []
    with progress_bar("Reading", len(paths) if len(paths) > 1 else None) as advance:
        for path in paths:
            own = read_by_wearer(path, reading) if by_wearer else [read_recording(path, reading)]
            recordings += map(told, own)
            advance(1)
    return recordings


def told(recording: "Recording") -> "Recording":
    """Print what reading it took for granted."""
    for note in recording.notes:
        warn(f"{recording.name}: {note}")
    return recording


def split(names: str) -> list[str]:
    return [name.strip() for name in names.split(",") if name.strip()]


def warn(text: str) -> None:
    if text:
        print(f"Note: {text}", file=sys.stderr)


@contextmanager
def progress_bar(title: str, total: float | None = None) -> Iterator[Callable[[float], None]]:
    """Yield a function that advances a bar, which shows only on a terminal.

    With no total, it shows only that time passes. One bar may be opened within another.
    """
    if not sys.stderr.isatty() and not _bars:
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    with ExitStack() as stack:
        if not _bars:
            columns = *Progress.get_default_columns()[:-1], TimeElapsedColumn()
            console, shared = Console(file=sys.stderr, soft_wrap=True), sys.stdout.isatty()
            shown = Progress(*columns, console=console, transient=True, redirect_stdout=shared)
            _bars.append(stack.enter_context(shown))
            stack.callback(_bars.clear)
        bar = _bars[0]
        task = bar.add_task(title, total=total)
        stack.callback(bar.remove_task, task)
        yield lambda done: bar.advance(task, done)


def with_progress(title: str, command: Callable[..., None]) -> Callable[..., None]:
    """The command, with a bar for as long as it runs."""

    @functools.wraps(command)
    def shown(**given: Any) -> None:
        with progress_bar(title):
            command(**given)

    return shown
