import csv
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force, RecordingPath, Settings

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions

_COLUMNS = ["sample", "time", "gesture", "confidence", "rejected", "accepted"]
_DRIVE_COLUMNS = ["state", "flexor", "extensor", "sigma", "xi"]


@options.reads_recordings
def decode(
    path: RecordingPath,
    output: Annotated[Path, Option("--output", "-o", metavar="OUT.csv", help="The new table.")],
    profile: Annotated[Optional[Path], Option(help="The profile. A bag has its own.")] = None,
    settings: Settings = None,
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Write one row for each decision that a live run would make."""
    from emg_driver.formats import open_recording
    from emg_processing.decoding.contract import method_of
    from emg_processing.profile import Profile
    from emg_runtime.documents.files import check_output, spreadsheet_text, write_atomically
    from robot_bringup import decoding

    check_output(output, force, [path, profile])
    recording = options.told(open_recording(path, reading))
    profiles = [(0, Profile.load(profile))] if profile else decoding.own_profiles(recording)
    grasp_settings = decoding.grasp_settings(recording, settings or [])
    has_drives = any(each.drives for _, each in profiles)
    axes = list(dict.fromkeys(it.name for _, each in profiles for it in method_of(each).axes(each)))
    sleeps = any(each.wake for _, each in profiles)
    rows = position = 0
    with (
        write_atomically(output, "w") as file,
        options.progress_bar("Decoding", len(recording)) as advance,
    ):
        table = csv.writer(file, lineterminator="\n")
        titles = _COLUMNS + _DRIVE_COLUMNS * has_drives + ["awake"] * sleeps
        table.writerow(titles + list(map(spreadsheet_text, axes)))
        for (moment, verdict, drives), grasp in decoding.decode(
            recording, profiles, grasp_settings
        ):
            row: list[object] = [moment.sample, round(moment.sample / recording.stream.rate, 6)]
            row += [spreadsheet_text(verdict.name), round(verdict.confidence, 7)]
            row += [int(verdict.rejected), spreadsheet_text(verdict.accepted)]
            if has_drives:
                row += [spreadsheet_text(grasp.state), *drives, grasp.sigma, grasp.xi]
            row += [int(verdict.awake)] * sleeps
            table.writerow(row + [verdict.axes.get(name, "") for name in axes])
            advance(moment.sample - position)
            rows, position = rows + 1, moment.sample
    origin = " of simulated EMG" if recording.origin == "simulated" else ""
    print(f"Wrote {output}: {rows} decisions{origin}.")
    options.warn("" if rows else "The signal is flat, not finite, or shorter than one window.")
