"""The `myoros` command. Each command imports its libraries when it runs, so help is quick."""

import importlib
import io
import os
import pkgutil
import sys
from typing import Annotated

import typer

from emg_runtime.documents.outputs import leave_if_hung_up
from emg_runtime.errors import complain
from emg_runtime.ros import garbage
from robot_bringup import commands
from robot_bringup.commands.options import with_progress

# Parts of these cannot tell how far they are, so a bar shows that they are at work.
_SLOW = {
    "adapt": "Adapting",
    "convert": "Converting",
    "features": "Making the table",
    "inspect": "Inspecting",
    "report": "Making the report",
}
app = typer.Typer(
    help="Turn forearm EMG into safe robot motion.",
    context_settings={"help_option_names": ["-h", "--help"]},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for found in pkgutil.iter_modules(commands.__path__):
    module = vars(importlib.import_module(f"{commands.__name__}.{found.name}"))
    if command := module.get(found.name):
        if found.name in _SLOW:
            command = with_progress(_SLOW[found.name], command)
        app.command(cls=module.get("Command"))(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        from robot_bringup.version import installed_version

        print(f"myoros {installed_version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    # The matrices are small: more threads only add delay and burn cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    garbage.collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A locale may lack a label's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="myoros")
    except Exception as error:
        leave_if_hung_up(error)
        sys.exit(complain(error))
