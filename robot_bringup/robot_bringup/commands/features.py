from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force, RecordingPath

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions


@options.reads_recordings
def features(
    path: RecordingPath,
    output: Annotated[
        Path, Option("--output", "-o", metavar="OUT", help="A new .csv, .npz or .parquet file.")
    ],
    method: Annotated[
        str, Option(metavar="SPEC", help="Whose features, such as custom:features=tdar+mnf.")
    ] = "custom",
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Write one row of features for each window."""
    from emg_processing.comparing.feature_table import feature_table
    from emg_runtime.documents.files import check_output
    from robot_bringup.tables import check_ending, write_columns

    check_ending(output)
    check_output(output, force, [path])
    (recording,) = options.read_each([path], reading)
    with options.progress_bar("Computing features", len(recording)) as advance:
        table = feature_table(recording, method, advance)
    write_columns(output, table)
    origin = " of simulated EMG" if recording.origin == "simulated" else ""
    print(f"Wrote {output}: {len(table['sample'])} windows{origin}, in {len(table)} columns.")
