from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from robot_bringup.commands.options import Force


def report(
    bags: Annotated[
        list[Path], Argument(metavar="BAG...", help="Bags, or folders that hold them.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.html", help="The new page.")],
    force: Force = False,
) -> None:
    """Write a page with plots about a run or a study, and a CSV of its trials if it has any."""
    from emg_dashboard.reports import write_bag_report
    from emg_driver.bag.messages import find_bags, read_messages
    from emg_runtime.documents.files import check_output
    from emg_runtime.errors import UserError
    from emg_study.report import write_trials_csv

    if output.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"The report is a web page. Give {output} the ending .html.")
    check_output(output, force, bags)
    found = []
    for bag in bags:
        if not (bag.is_dir() or (bag.is_file() and bag.suffix.lower() == ".mcap")):
            problem = "is not a bag" if bag.exists() else "does not exist"
            raise UserError(f"{bag} {problem}. Name a folder that myoros run --record made.")
        if not (inside := find_bags(bag)):
            raise UserError(f"{bag} is not a bag, and holds none. Name a folder of recordings.")
        found += inside
    bags = list(dict.fromkeys(it.resolve() for it in found))
    table = output.with_suffix(".csv")
    has_trials = any(next(read_messages(bag, ["study/trial"]), None) for bag in bags)
    if has_trials:
        check_output(table, force)
    write_bag_report(bags, output)
    if has_trials:
        write_trials_csv(bags, table)
    print(f"Wrote {output} and {table}." if has_trials else f"Wrote {output}.")
