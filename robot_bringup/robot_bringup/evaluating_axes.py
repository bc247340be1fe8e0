"""What `myoros evaluate` does for a profile whose axes have targets."""

import json
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Any

from emg_processing.learning.axes import evaluate_axes
from emg_processing.learning.evaluation import evaluate
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import SIMULATED


def tell_about_axes(
    recordings: Sequence[Recording],
    profile: Profile,
    skip: float,
    as_json: bool,
    report: Path | None,
    warn: Callable[[str], None],
) -> None:
    result = evaluate_axes(recordings, profile, skip)
    seen = any(it.fingerprint in profile.about.get("trained_on", []) for it in recordings)
    simulated = any(it.origin == SIMULATED for it in recordings)
    cautions = ["The profile was trained on this signal, so the figures flatter it."] * seen
    cautions += ["The signal is simulated, so the figures say nothing about people."] * simulated
    for caution in cautions:
        warn(caution)
    if as_json:
        figures: dict[str, Any] = {"simulated": simulated, "seen_in_training": seen}
        with suppress(UserError):  # There may be targets and no labels.
            figures = asdict(evaluate(recordings, profile, skip))
        figures |= {"r2": result.r2, "at_rest": result.at_rest}
        figures["axes"] = {name: asdict(it) for name, it in result.axes.items()}
        print(json.dumps(figures, indent=1))
    else:
        width = max(len(row[0]) for row in result.table())
        for name, *cells in result.table():
            print(name.ljust(width) + "".join(cell.rjust(11) for cell in cells))
    if report:
        from emg_dashboard.reports.axes import write_axes_report

        write_axes_report(result, cautions, report)
        if not as_json:
            print(f"Wrote {report}.")
