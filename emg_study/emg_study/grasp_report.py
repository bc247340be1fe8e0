"""What `myoros report` says about a live run's attempts in the physics twin."""

from collections.abc import Sequence
from pathlib import Path

from emg_driver.bag.messages import read_messages
from emg_runtime.documents.sections import Section

_VERDICTS = ("lifted", "held", "released", "crushed")


def grasp_sections(bags: Sequence[Path]) -> list[Section]:
    """Empty if the bags hold no attempts."""
    trials = [message for bag in bags for _, message in read_messages(bag, ["study/grasp"])]
    if not trials:
        return []
    rows = [
        [
            it.object,
            it.grasp,
            *("yes" if getattr(it, each) else "no" for each in _VERDICTS),
            f"{it.peak_force:.1f}",
        ]
        for it in trials
    ]
    completed = sum(it.released and not it.crushed for it in trials)
    return [
        Section(
            "Grasps (simulated physics)",
            [f"{completed} of {len(trials)} objects were lifted, held and released uncrushed."],
            [[["object", "grasp", *_VERDICTS, "peak grip, N"], *rows]],
        )
    ]
