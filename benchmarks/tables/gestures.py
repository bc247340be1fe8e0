"""Gestures, after a calibration"""

from collections.abc import Iterator

import numpy as np

from emg_driver.formats import read_recording
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from public_data import DATA, GRASP_GESTURES, grasps_made, later_blocks, people, splice_grasps
from robot_bringup.decoding import decode

METHODS = ("covariance", "meattini")


def tables() -> Iterator[list[list[str]]]:
    rows = [["Method", "`myo`", "Worst person", "`3dc`", "Worst person", "Three grasps made"]]
    for method in METHODS:
        row, made_all = [f"`{method}`"], []
        for dataset in ("myo", "3dc"):
            scores = []
            for person in people(dataset):
                profile = train([read_recording(DATA / dataset / f"{person}_train.npz")], method)
                blocks = later_blocks(dataset, person)
                scores.append(100 * evaluate(blocks, profile).accuracy)
                if dataset == "3dc":
                    steps = decode(splice_grasps(blocks[0]), profile)
                    made = grasps_made((grasp.state, grasp.sigma) for _, grasp in steps)
                    closed = [name for name, sigma in made if sigma > 0.8]
                    made_all.append(closed == list(GRASP_GESTURES.values()))
            row += [f"{np.mean(scores):.1f} %", f"{min(scores):.1f} %"]
        rows.append([*row, f"{sum(made_all)} of {len(made_all)} people"])
    yield rows
