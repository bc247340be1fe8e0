import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force, Json, RecordingPaths

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions


@options.reads_recordings
def compare(
    paths: RecordingPaths,
    method: Annotated[list[str], Option(metavar="SPEC...", help="The methods. Repeatable.")],
    split: Annotated[
        str, Option(metavar="repetition|file|wearer", help="What a fold leaves out.")
    ] = "repetition",
    folds: Annotated[int, Option(min=2, help="At most, for each wearer's repetitions.")] = 4,
    wearer: Annotated[
        str, Option(metavar="REGEX", help="The part of a path that names its wearer.")
    ] = "",
    classes: Annotated[str, Option(metavar="A,B,…", help="Learn and score only these.")] = "",
    skip: Annotated[float, Option(min=0, help="Leave out these seconds after each cue.")] = 0.0,
    jobs: Annotated[int, Option(min=0, help="Processes. 0: one for each core.")] = 0,
    as_json: Json = False,
    output: Annotated[
        Optional[Path],
        Option("--output", "-o", metavar="TABLE.csv", help="A row for each method and fold."),
    ] = None,
    report: Annotated[
        Optional[Path], Option(metavar="OUT.html", help="Also write a page with figures.")
    ] = None,
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Score several methods on the same folds."""
    from emg_processing.comparing import running
    from emg_processing.comparing.result import COLUMNS
    from emg_runtime.documents.files import check_output
    from robot_bringup.catalogue import method_names
    from robot_bringup.tables import write_csv

    for path in filter(None, (output, report)):
        check_output(path, force, [it for it in map(Path, paths) if it.exists()])
    # After one --method, any further SPECs arrive among the paths.
    names = ["default", *method_names()]
    more = [it for it in paths if str(it).partition(":")[0] in names and not it.exists()]
    recordings = options.read_each([it for it in paths if it not in more], reading, by_wearer=True)
    methods, wanted = [*method, *map(str, more)], options.split(classes)
    with options.progress_bar("Comparing", 1) as advance:
        result = running.compare(
            recordings, methods, split, folds, wanted, skip, wearer, jobs, advance
        )
    if len(recordings) > 1 and not wearer:
        found = "; ".join(f"{name} ({len(files)})" for name, files in result.wearers.items())
        options.warn(f"Wearers, with their number of files: {found}. --wearer changes that.")
    if output:
        write_csv(output, COLUMNS, (row.values() for row in result.rows))
    if report:
        from emg_dashboard.reports.comparison import write_comparison_report

        write_comparison_report(result, report)
    if as_json:
        print(json.dumps(vars(result) | {"summary": result.summary()}, indent=1))
        return
    print(result)
    for path in filter(None, (output, report)):
        print(f"Wrote {path}.")
