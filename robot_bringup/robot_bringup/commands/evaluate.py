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
    from robot_bringup.daily_use import DailyUse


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
    """Measure a profile's accuracy and delay, and what it does in a recording with no gesture."""
    from emg_processing.learning import evaluation
    from emg_processing.learning.axes import scored_axes
    from emg_processing.profile import Profile
    from emg_runtime.documents.files import check_output
    from emg_runtime.errors import UserError
    from robot_bringup.daily_use import DailyCounter, daily_use, has_gestures
    from robot_bringup.evaluating_axes import tell_about_axes

    if report:
        check_output(report, force, [*paths, profile])
    loaded = Profile.load(profile)
    recordings = options.read_each(paths, reading)
    if scored_axes(recordings, loaded):
        return tell_about_axes(recordings, loaded, skip, as_json, report, options.warn)
    for recording in recordings:
        if not has_gestures(recording, loaded):
            options.warn(
                f"{recording.name} has no label of a gesture of the profile, so every gesture "
                f"in it counts as false. Its labels are: {', '.join(recording.classes) or 'none'}."
            )
        if recording.fingerprint in loaded.about.get("ignored", []):
            options.warn(f"The profile learned to ignore {recording.name}, which flatters it.")
    if not any(name in loaded.classes for it in recordings for name in it.classes):
        if report:
            raise UserError("--report needs labels of the profile's classes. Leave it out.")
        daily = daily_use(recordings, loaded)
        if not (daily.idle_minutes or daily.wake_trials):
            raise UserError("No window could be decoded. Check the signal: myoros inspect")
        lines = _daily_lines(daily)
        print(json.dumps({"daily": asdict(daily)}, indent=1) if as_json else "\n".join(lines))
        return
    counter = DailyCounter(loaded)
    with options.progress_bar("Evaluating", sum(map(len, recordings))) as advance:
        result = evaluation.evaluate(recordings, loaded, skip, advance, counter.add)
    if result.seen_in_training:
        options.warn("The profile was trained on this signal, so the figures flatter it.")
    if result.simulated:
        options.warn("The signal is simulated, so the figures say nothing about people.")
    daily = counter.result()
    if as_json:
        print(json.dumps(asdict(result) | {"daily": asdict(daily)}, indent=1))
    else:
        print("\n".join(_lines(result) + _daily_lines(daily)))
    if report:
        from emg_dashboard.reports import write_evaluation_report

        write_evaluation_report(result, report)
        if not as_json:
            print(f"Wrote {report}.")


def _daily_lines(daily: "DailyUse") -> list[str]:
    lines = []
    if daily.trials:
        lines.append(
            f"The first gesture accepted was right in {daily.right:.0%} of {daily.trials} trials, "
            f"and wrong in {daily.wrong:.0%}."
        )
    if daily.wake_trials:
        lines.append(f"{daily.woke:.0%} of {daily.wake_trials} wake gestures switched it.")
    if daily.idle_minutes:
        lines.append(
            f"{daily.false_per_minute:.1f} false gestures a minute, in {daily.idle_minutes:.1f} "
            "min with none meant."
        )
    if daily.slips_per_minute is not None:
        lines.append(
            f"A closed grasp slips open by a fifth {daily.slips_per_minute:.2f} times a minute."
        )
    if daily.false_wakes_per_hour is not None:
        lines.append(f"{daily.false_wakes_per_hour:.1f} false wakes an hour.")
    return lines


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
