"""Kim et al.'s table: four motions, with someone else's calibration"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cuttings import cut, read
from emg_processing.adaptation import adapt
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from public_data import later_blocks, people

MOTIONS = ["flexion", "extension", "fist", "open"]
DONORS = 3


def accuracies() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """A row a wearer: with each wearer's model, each stranger's, and their own two, unadapted."""
    wearers = [read("myo", person, "train") for person in people("myo")]
    strangers = [read("myo_donors", person, "train") for person in people("myo_donors")]
    models = [train([donor], "kim", MOTIONS) for donor in wearers + strangers]
    rows = []
    for person, own in zip(people("myo"), wearers, strict=True):
        shown, blocks = cut(own, ["neutral", "ulnar"], 2, skip=1), later_blocks("myo", person)
        profiles = [adapt(shown, model).profile for model in models]
        profiles += [train([own], method, MOTIONS) for method in ("kim", "meattini")]
        rows.append([100 * evaluate(blocks, profile).accuracy for profile in profiles])
    scores = np.array(rows)
    return scores[:, : len(wearers)], scores[:, len(wearers) : -2], scores[:, -2:]


def in_threes(scores: np.ndarray) -> np.ndarray:
    """As (wearers, every choice of three donors, 3), since the result varies with the choice."""
    return scores[:, list(combinations(range(scores.shape[1]), DONORS))]


def tables() -> Iterator[list[list[str]]]:
    wearers, strangers, own = accuracies()
    # The paper scores its donors too, so for three of its ten people the best model is their own.
    among, apart = in_threes(wearers), in_threes(strangers)
    rows = [
        ("Best of three donors, who are among the wearers", among.max(axis=2), "78.3 %"),
        ("Worst of those three", among.min(axis=2), "42.8 %"),
        ("Best of three donors from `myo_donors`", apart.max(axis=2), ""),
        ("Worst of those three", apart.min(axis=2), ""),
        ("The wearer's own `kim` model", own[:, 0], ""),
        ("The wearer's own RMS classifier (`meattini`)", own[:, 1], "88.7 %"),
    ]
    yield [["Model", "`myo`", "Published"], *([a, f"{b.mean():.1f} %", c] for a, b, c in rows)]
