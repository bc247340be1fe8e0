"""The `myoros` command. Each command imports its libraries when it runs, so help is quick."""

import importlib
import io
import os
import pkgutil
import sys

import typer

from emg_runtime.errors import complain
from emg_runtime.ros import garbage
from robot_bringup import commands

app = typer.Typer(
    help="Turn forearm EMG into safe robot motion.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for module in pkgutil.iter_modules(commands.__path__):
    if command := vars(importlib.import_module(f"{commands.__name__}.{module.name}")).get(
        module.name
    ):
        app.command()(command)


def main() -> None:
    # The matrices are small: more threads only add delay and burn cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    garbage.collect_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper):  # A locale may lack a label's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="myoros")
    except Exception as error:
        sys.exit(complain(error))
