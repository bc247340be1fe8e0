from pathlib import Path
from typing import Annotated, Optional

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Channels, Force, Kind, Rate, RecordingPaths, Unit


def train(
    paths: RecordingPaths,
    output: Annotated[Path, Option("--output", "-o", metavar="PROFILE", help="The new profile.")],
    method: Annotated[str, Option(help="The decoder, such as meattini.")] = "default",
    classes: Annotated[str, Option(metavar="A,B,…", help="Learn only these.")] = "",
    drives: Annotated[
        str, Option(metavar="CLOSING,OPENING", help="The classes of the drives, if not fist,open.")
    ] = "",
    mains: Annotated[Optional[float], Option(help="50 or 60, to notch only that.")] = None,
    force: Force = False,
    rate: Rate = None,
    channels: Channels = "",
    unit: Unit = "",
    kind: Kind = "",
) -> None:
    """Make a profile from labelled recordings."""
    from emg_processing import training
    from emg_processing.drives import NO_DRIVES
    from emg_runtime.files import check_output
    from grasp_fsm.settings import GraspSettings

    check_output(output, force)
    recordings = options.read_all(paths, rate, channels, unit, kind)
    with options.progress_bar("Training", sum(map(len, recordings))) as advance:
        wanted = options.split(classes)
        profile = training.train(recordings, method, wanted, mains, options.split(drives), advance)
    profile.save(output)
    origin = "simulated " if profile.about["simulated"] else ""
    print(f"Wrote {output}: {profile.method}, for {profile.stream}.")
    print(f"Learned {', '.join(profile.classes)} from {origin}EMG.")
    options.warn("" if profile.drives else NO_DRIVES)
    options.warn(GraspSettings().selects_nothing(profile.classes))
