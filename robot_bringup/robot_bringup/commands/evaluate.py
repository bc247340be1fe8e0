import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Channels, Json, Kind, Rate, RecordingPaths, Unit


def evaluate(
    paths: RecordingPaths,
    profile: Annotated[Path, Option(help="The profile to test.")],
    skip: Annotated[float, Option(min=0, help="Leave out these seconds after each cue.")] = 0.0,
    as_json: Json = False,
    rate: Rate = None,
    channels: Channels = "",
    unit: Unit = "",
    kind: Kind = "",
) -> None:
    """Measure a profile's accuracy, per window, on labelled recordings."""
    from emg_processing import evaluation
    from emg_processing.profile import Profile

    loaded = Profile.load(profile)
    recordings = options.read_all(paths, rate, channels, unit, kind)
    with options.progress_bar("Evaluating", sum(map(len, recordings))) as advance:
        result = evaluation.evaluate(recordings, loaded, skip, advance)
    if result.seen_in_training:
        options.warn("The profile was trained on this signal, so the figures flatter it.")
    if result.simulated:
        options.warn("The signal is simulated, so the figures say nothing about people.")
    if as_json:
        print(json.dumps(asdict(result), indent=1))
        return
    print(
        f"Accuracy {result.accuracy:.1%} (balanced {result.balanced_accuracy:.1%}) "
        f"over {result.windows} windows; {result.rejected:.1%} rejected."
    )
    width = max(map(len, [*result.classes, *result.untaught_rejected]))
    for name, share in result.per_class.items():
        row = dict(zip(result.classes, result.confusion[result.classes.index(name)], strict=True))
        rival = max((other for other in row if other != name), key=row.__getitem__)
        print(f"  {name:{width}} {share:7.1%}" + (f"  next: {rival}" if row[rival] else ""))
    for name, share in result.untaught_rejected.items():
        print(f"  {name:{width}} not taught; {share:.1%} rejected")
