import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Option

from emg_runtime.errors import UserError
from robot_bringup.commands import options
from robot_bringup.commands.options import Force, Json, RecordingPath
from robot_bringup.commands.train import Output, write_profile

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions
    from emg_processing.adaptation import Adaptation
    from emg_runtime.recording import Recording

_DONORS_SHOWN = 3


@options.reads_recordings
def adapt(
    path: RecordingPath,
    output: Output,
    profile: Annotated[Optional[Path], Option(help="The wearer's old profile.")] = None,
    donors: Annotated[
        Optional[Path], Option(metavar="DIR", help="Or a folder with a recording for each donor.")
    ] = None,
    classes: Annotated[str, Option(metavar="A,B,…", help="The new profile has only these.")] = "",
    method: Annotated[str, Option(help="With --donors: the decoder, such as kim.")] = "",
    as_json: Json = False,
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Make a profile from a few seconds of cued gestures, and an old profile or donors."""
    from emg_processing import adaptation
    from emg_processing.profile import Profile
    from emg_runtime.documents.files import check_output

    if (profile is None) == (donors is None):
        raise UserError(
            "Give either --profile, the wearer's old profile, or --donors, a folder of other "
            "people's labelled recordings."
        )
    check_output(output, force, [path])
    (recording,), wanted = options.read_each([path], reading), options.split(classes)
    if profile:
        old = Profile.load(profile)
        if method not in ("", "default", old.method):
            raise UserError(f"{profile} is a {old.method} profile, and stays one. Drop --method.")
        result = adaptation.adapt(recording, old, wanted)
    elif donors:
        others = _read_donors(donors, path, reading)
        with options.progress_bar("Reading donors", sum(map(len, others))) as advance:
            bank = adaptation.gather_donors(others, recording, method or "default", wanted, advance)
        result = adaptation.adapt_to_donors(recording, bank, wanted)
    for note in result.notes:
        options.warn(note)
    _write(result, output, as_json)


def _read_donors(folder: Path, own: Path, reading: "ReadOptions") -> list["Recording"]:
    folder = folder.expanduser()
    if not folder.is_dir():
        raise UserError(f"{folder} is no folder. --donors takes a folder of labelled recordings.")
    is_bag = (folder / "metadata.yaml").exists()
    recordings = []
    for path in [folder] if is_bag else sorted(folder.iterdir()):
        if not path.name.startswith(".") and path.resolve() != own.expanduser().resolve():
            try:
                recordings += options.read_each([path], reading)
            except UserError as error:
                options.warn(f"Left out {path.name}. {error}")
    if not recordings:
        raise UserError(f"{folder} holds no recording. Put a labelled one there for each donor.")
    return recordings


def _write(result: "Adaptation", output: Path, as_json: bool) -> None:
    if as_json:
        result.profile.save(output)
        keys = ("rotation", "mirrored", "gain", "confidence", "add", "donors")
        print(json.dumps({key: getattr(result, key) for key in keys}, indent=1))
        options.warn(result.profile.doubt)
        return
    print(result.summary())
    if result.donors:
        ranked = sorted(result.donors.items(), key=lambda it: -it[1])[:_DONORS_SHOWN]
        weights = ", ".join(f"{Path(name).name} {weight:.0%}" for name, weight in ranked if weight)
        print(f"Donors: {len(result.donors)}. The heaviest: {weights}.")
    write_profile(result.profile, output)
