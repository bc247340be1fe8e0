from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force, RecordingPaths

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions
    from emg_processing.profile import Profile

Output = Annotated[Path, Option("--output", "-o", metavar="PROFILE", help="The new profile.")]
_NO_REST = (
    "No class is named neutral or rest, so a relaxed arm may be taken for a gesture. Include one "
    "before the profile drives a robot."
)


@options.reads_recordings
def train(
    paths: RecordingPaths,
    output: Output,
    method: Annotated[
        str, Option(help="A method, with any options: hudgins:window=0.2.")
    ] = "default",
    classes: Annotated[str, Option(metavar="A,B,…", help="Learn only these.")] = "",
    drives: Annotated[
        str, Option(metavar="CLOSING,OPENING", help="The classes of the drives, if not fist,open.")
    ] = "",
    mains: Annotated[Optional[float], Option(help="50 or 60, to notch only that.")] = None,
    ignore: Annotated[
        Optional[list[Path]],
        Option(metavar="RECORDING", help="Everyday activity that is no command. May be repeated."),
    ] = None,
    wake: Annotated[
        str, Option(metavar="GESTURE", help="Start asleep, and switch with this gesture.")
    ] = "",
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Make a profile from labelled recordings."""
    from emg_processing.learning import training
    from emg_runtime.documents.files import check_output

    check_output(output, force, paths)
    recordings = options.read_each(paths, reading)
    ignored = options.read_each(ignore, reading) if ignore else []
    with options.progress_bar("Training", sum(map(len, recordings + ignored))) as advance:
        wanted, pair = options.split(classes), options.split(drives)
        profile = training.train(recordings, method, wanted, mains, pair, advance, ignored, wake)
    write_profile(profile, output)


def write_profile(profile: "Profile", output: Path) -> None:
    from emg_processing.decoding.contract import method_of
    from emg_processing.decoding.drives import NO_DRIVES
    from emg_processing.learning.review import describe_known_faults
    from emg_runtime.recording import is_rest
    from grasp_fsm.settings import GraspSettings

    profile.save(output)
    origin = "simulated " if profile.about.get("simulated") else ""
    print(f"Wrote {output}: {profile.method}, for {profile.stream}.")
    print(f"Learned {', '.join(profile.classes)} from {origin}EMG.")
    if profile.brief:
        print(f"Brief gestures, which count only when made firmly: {', '.join(profile.brief)}.")
    if profile.wake:
        print(f"The robot starts asleep, and {profile.wake} switches it.")
    if profile.about.get("ignored"):
        print("It takes the everyday activity for rest.")
    if alike := profile.about.get("too_like"):
        options.warn(f"Some of that activity is too like {', '.join(alike)} to be ignored.")
    if profile.held_out_accuracy is not None and not profile.doubt:
        unsure = "these repetitions, which the network may have been trained on"
        tested = unsure if profile.pretrained else "held-out repetitions"
        print(f"It scored {profile.held_out_accuracy:.0%} on {tested}.")
    options.warn(profile.doubt and f"No robot will run on it. {profile.doubt}")
    for fault in describe_known_faults(profile):
        options.warn(f"{fault} The profile takes that for usual, so it will not stop the robot.")
    if not method_of(profile).detects_activity:
        options.warn("" if any(map(is_rest, profile.classes)) else _NO_REST)
        options.warn("" if profile.drives else NO_DRIVES)
        options.warn(GraspSettings().selects_nothing(profile.classes))
