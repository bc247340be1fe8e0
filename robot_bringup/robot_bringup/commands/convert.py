from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from emg_runtime.errors import UserError
from robot_bringup.commands import options
from robot_bringup.commands.options import Force, RecordingPath

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions

_BAG_SUFFIXES = ("", ".bag", ".mcap")


@options.reads_recordings
def convert(
    path: RecordingPath,
    output: Annotated[
        Path, Argument(metavar="OUT", help="Ends in .csv, .npz, .edf or .bdf; a bag has no suffix.")
    ],
    salvage: Annotated[
        bool, Option("--salvage", help="Copy what can still be read of a damaged bag.")
    ] = False,
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Write a recording in another format."""
    from emg_driver.bag import export as bags
    from emg_driver.formats import ReadOptions, as_recording, export, read_contents
    from emg_runtime.channels import listed
    from emg_runtime.documents.files import check_output

    path, output = path.expanduser(), output.expanduser()
    writers = {".csv": export.write_csv, ".npz": export.write_npz}
    writers |= {".edf": export.write_edf, ".bdf": export.write_edf}
    suffix = output.suffix.lower()
    if suffix not in (*writers, *_BAG_SUFFIXES):
        raise UserError(
            f"myoros writes no {suffix} files. End the name in {', '.join(writers)}, "
            "or give it no suffix for a bag."
        )
    check_output(output, force, [path])
    is_copy = suffix in _BAG_SUFFIXES and reading == ReadOptions()
    if salvage and not is_copy:
        raise UserError("--salvage copies a whole bag. Give OUT no suffix, and no other flags.")
    contents = None if salvage else read_contents(path, reading)
    if not contents or (is_copy and "config" in contents.events):  # A bag of myoros's own.
        for damage in bags.copy_bag(path, output, salvage):
            options.warn(f"Left out: {damage}.")
        print(f"Wrote {output}: a copy with every topic.")
        return
    recording = options.told(as_recording(str(path), contents))
    with options.progress_bar("Converting", len(recording)) as advance:
        if suffix in writers:
            writers[suffix](output, recording, contents.names, advance)
        else:
            bags.write_bag(output, recording, advance)
    if lost := [*export.left_out(recording, suffix), *contents.unread]:
        options.warn(f"{output.name} does not hold: {listed(lost)}. The original keeps them.")
    origin = ", simulated" if recording.origin == "simulated" else ""
    print(f"Wrote {output}: {len(recording)} samples of {recording.stream}{origin}.")
