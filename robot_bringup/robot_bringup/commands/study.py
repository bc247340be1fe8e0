import csv
import json
from dataclasses import asdict
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Optional

from typer import Argument, Option

from robot_bringup.commands import options

if TYPE_CHECKING:
    from emg_study.grasp_study import GraspTrial


def study(
    experiment: Annotated[
        str, Argument(help="grasp (Table II of Meattini et al.), or a study file.")
    ],
    rigs: Annotated[
        Optional[list[str]],
        Option("--rig", help="A rig or a rig file; may be repeated. Default: ubhand and gripper."),
    ] = None,
    series: Annotated[int, Option(min=1, max=1000, help="Rounds of the nine objects.")] = 5,
    method: Annotated[str, Option(help="The decoder that the wearer trains.")] = "default",
    seed: Annotated[int, Option(min=0, help="Chooses the wearer and the order.")] = 0,
    output: Annotated[
        Optional[Path], Option("--output", "-o", help="A CSV file with a row for each trial.")
    ] = None,
    force: options.Force = False,
    as_json: options.Json = False,
) -> None:
    """Run a paper's experiment with a simulated wearer, or print a study file's orders."""
    from emg_runtime.documents.files import check_output
    from emg_runtime.errors import UserError

    if Path(experiment).suffix in (".yaml", ".yml"):
        _print_orders(Path(experiment), as_json, output, force)
        return
    if experiment != "grasp":
        raise UserError(
            f"There is no study called {experiment!r}. Run: myoros study grasp, or name a study "
            "file that ends in .yaml."
        )
    if output:
        check_output(output, force)
    from emg_study.grasp_study import PUBLISHED, summarize
    from emg_study.twin.objects import TABLE_II
    from robot_bringup.studying import grasp_studies

    studies = grasp_studies(rigs or ["ubhand", "gripper"], method, seed)
    trials: dict[str, list[GraspTrial]] = {name: [] for name in studies}
    with options.progress_bar("Grasping", len(studies) * series * len(TABLE_II)) as advance:
        for name, each in studies.items():
            for trial in each.run(series, seed):
                trials[name].append(trial)
                advance(1)
    results = {name: summarize(own) for name, own in trials.items()}
    if as_json:
        print(json.dumps({"simulated": True, "rigs": results, "published": PUBLISHED}, indent=1))
    else:
        _print_table(results | {"paper": PUBLISHED}, series)
    if output:
        _write_csv(output, trials)


def _print_orders(path: Path, as_json: bool, output: Path | None, force: bool) -> None:
    from emg_runtime.documents.files import check_output, spreadsheet_text, write_atomically
    from emg_runtime.labels import Labels
    from emg_study.design import load_design

    design = load_design(path)
    runs = [run for wearer in design.wearers for run in design.runs(wearer)]
    if output:
        check_output(output, force)
        with write_atomically(output, "w") as file:
            csv.writer(file).writerows(map(spreadsheet_text, it) for it in [Labels._fields, *runs])
    if as_json:
        print(json.dumps([run._asdict() for run in runs], indent=1))
        return
    for visit, own in groupby(runs, lambda it: it._replace(condition="")):
        print(f"{visit}: {', '.join(it.condition for it in own)}")


def _print_table(results: dict[str, dict[str, Any]], series: int) -> None:
    print(f"Simulated EMG and simulated physics, {series} series of nine objects.")
    print("The paper's figures are from four people on real robots, so they do not compare.\n")
    columns = {
        name: {f"selected by {gesture}": it for gesture, it in result["selection"].items()}
        | {"completed": result["completion"]}
        | {f"  {item}": it for item, it in result.get("objects", {}).items()}
        for name, result in results.items()
    }
    width = max(9, *map(len, columns)) + 2
    print(" " * 26 + "".join(f"{name:>{width}}" for name in columns))
    for row in next(iter(columns.values())):
        cells = "".join(f"{it[row]:{width}.1%}" for it in columns.values() if row in it)
        print(f"{row:26}{cells}")


def _write_csv(path: Path, trials: dict[str, list["GraspTrial"]]) -> None:
    from emg_runtime.documents.files import spreadsheet_text, write_atomically

    rows = [
        {"rig": name, "origin": "simulated"} | asdict(trial)
        for name, own in trials.items()
        for trial in own
    ]
    with write_atomically(path, "w") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        for row in rows:
            writer.writerow(
                spreadsheet_text(it) if isinstance(it, str) else it for it in row.values()
            )
