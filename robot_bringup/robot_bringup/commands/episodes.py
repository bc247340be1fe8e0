import csv
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from robot_bringup.commands.options import Force


def episodes(
    bag: Annotated[Path, Argument(metavar="BAG", help="A recording of the teleop rig.")],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.csv", help="The new table.")],
    rate: Annotated[float, Option(help="Rows a second.")] = 20.0,
    force: Force = False,
) -> None:
    """Write the kept episodes as a table of EMG, axes, commands and joint states."""
    from emg_runtime.documents.files import check_output, write_atomically
    from emg_runtime.errors import UserError
    from emg_study.episodes import episode_table

    if not 1 <= rate <= 1000:
        raise UserError(f"--rate is {rate:g}. Give 1 to 1000 rows a second.")
    if not (bag.is_dir() or (bag.is_file() and bag.suffix.lower() == ".mcap")):
        raise UserError(f"{bag} is not a bag. Name a folder that myoros run --record made.")
    check_output(output, force)
    header, rows = episode_table(bag, rate)
    with write_atomically(output, "w") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    print(f"Wrote {output}: {len({row[0] for row in rows})} episodes, {len(rows)} rows.")
