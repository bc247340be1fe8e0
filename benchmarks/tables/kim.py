"""Kim et al.'s table: four motions, with someone else's calibration"""

from collections.abc import Iterator

import numpy as np

from cuttings import cut, read
from emg_processing.adaptation import adapt
from emg_processing.evaluation import evaluate
from emg_processing.training import train
from public_data import later_blocks, people

MOTIONS = ["flexion", "extension", "fist", "open"]
DONORS = 3


def accuracies() -> np.ndarray:
    """For each wearer: with each donor's model, their own kim model, and their own RMS one."""
    donors = [read("myo_donors", name, "train") for name in people("myo_donors")[:DONORS]]
    models = [train([donor], "kim", MOTIONS) for donor in donors]
    rows = []
    for person in people("myo"):
        own, blocks = read("myo", person, "train"), later_blocks("myo", person)
        shown = cut(own, ["neutral", "ulnar"], 2, skip=1)
        profiles = [adapt(shown, model).profile for model in models]
        profiles += [train([own], method, MOTIONS) for method in ("kim", "meattini")]
        rows.append([100 * evaluate(blocks, profile).accuracy for profile in profiles])
    return np.array(rows)


def tables() -> Iterator[list[list[str]]]:
    scores = accuracies()
    rows = [
        ("Best of three donors, in hindsight", scores[:, :DONORS].max(axis=1), "78.3 %"),
        ("Worst of three donors", scores[:, :DONORS].min(axis=1), "42.8 %"),
        ("The wearer's own `kim` model", scores[:, -2], ""),
        ("The wearer's own RMS classifier (`meattini`)", scores[:, -1], "88.7 %"),
    ]
    yield [["Model", "`myo`", "Published"], *([a, f"{b.mean():.1f} %", c] for a, b, c in rows)]
