"""A closed hand, during 3 s of each real test trial"""

from collections.abc import Iterator

import numpy as np

from grips import grip_trials
from public_data import people


def tables() -> Iterator[list[list[str]]]:
    rows = [["Data", "Wrist movements", "Grip kept", "Worst person", "Released", "Worst person"]]
    for dataset in ("myo", "3dc"):
        for taught in (True, False):
            trials = [grip_trials(dataset, person, taught) for person in people(dataset)]
            means = np.nanmean(np.concatenate(trials, axis=1), axis=1)
            worst = np.min([np.nanmean(it, axis=1) for it in trials], axis=0)
            shares = [f"{100 * it:.0f} %" for pair in zip(means, worst, strict=True) for it in pair]
            rows.append([f"`{dataset}`", "taught" if taught else "never taught", *shares])
    yield rows
