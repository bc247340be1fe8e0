import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Optional

from typer import Option

from robot_bringup.commands import options
from robot_bringup.commands.options import Force, Json, RecordingPaths

if TYPE_CHECKING:
    from emg_driver.formats import ReadOptions
    from emg_processing.learning.evaluation import Evaluation


@options.reads_recordings
def evaluate(
    paths: RecordingPaths,
    profile: Annotated[Path, Option(help="The profile to test.")],
    skip: Annotated[float, Option(min=0, help="Leave out these seconds after each cue.")] = 0.0,
    as_json: Json = False,
    report: Annotated[
        Optional[Path], Option(metavar="OUT.html", help="Also write a page with plots.")
    ] = None,
    force: Force = False,
    *,
    reading: "ReadOptions",
) -> None:
    """Measure a profile's accuracy, delay and wrong activations on labelled recordings."""
    from emg_processing.learning import evaluation
    from emg_processing.profile import Profile
    from emg_runtime.documents.files import check_output

    if report:
        check_output(report, force)
    loaded = Profile.load(profile)
    recordings = options.read_each(paths, reading)
    with options.progress_bar("Evaluating", sum(map(len, recordings))) as advance:
        result = evaluation.evaluate(recordings, loaded, skip, advance)
    if result.seen_in_training:
        options.warn("The profile was trained on this signal, so the figures flatter it.")
    if result.simulated:
        options.warn("The signal is simulated, so the figures say nothing about people.")
    print(json.dumps(asdict(result), indent=1) if as_json else "\n".join(_lines(result)))
    if report:
        from emg_dashboard.reports import write_evaluation_report

        write_evaluation_report(result, report)
        if not as_json:
            print(f"Wrote {report}.")


def _lines(result: "Evaluation") -> list[str]:
    lines = [
        f"Accuracy {result.accuracy:.1%} (balanced {result.balanced_accuracy:.1%}) "
        f"over {result.windows} {result.decides_on}; {result.rejected:.1%} rejected."
    ]
    width = max(map(len, [*result.classes, *result.untaught_rejected]))
    for name, share in result.per_class.items():
        row = dict(zip(result.classes, result.confusion[result.classes.index(name)], strict=True))
        rival = max((it for it in row if it != name and row[it]), key=row.__getitem__, default="")
        lines.append(f"  {name:{width}} {share:7.1%}" + (f"  next: {rival}" if rival else ""))
    for name, share in result.untaught_rejected.items():
        lines.append(f"  {name:{width}} not taught; {share:.1%} rejected")
    if result.untaught_rejected_at_90 is not None:
        lines.append(
            f"The confidence that keeps 90% of the taught {result.decides_on} rejects "
            f"{result.untaught_rejected_at_90:.1%} of the others."
        )
    if made := result.transitions:
        delay = "" if made.delay is None else f", a median {1000 * made.delay:.0f} ms after onset"
        lines += [
            f"Reached {made.reached:.0%} of {made.gestures} gestures made from rest{delay}.",
            f"{made.wrong_per_minute:.1f} wrong activations a minute, in {made.minutes:.1f} min.",
        ]
    elif result.decides_on == "windows":
        lines.append("Delay and wrong activations need gestures made from rest, with no break.")
    return lines
