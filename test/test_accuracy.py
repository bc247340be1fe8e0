"""The headline targets, on people's recordings."""

import numpy as np
import pytest

from emg_driver.formats import read_recording
from emg_processing.evaluation import evaluate
from emg_processing.training import train
from harness import needs_data
from public_data import DATA, GRASP_GESTURES, grasps_made, later_blocks, people, splice_grasps
from robot_bringup.decoding import decode

pytestmark = needs_data


def trained(dataset, person):
    return train([read_recording(DATA / dataset / f"{person}_train.npz")])


@pytest.mark.parametrize(("dataset", "target"), [("myo", 0.985), ("3dc", 0.94)])
def test_accuracy_on_later_blocks(dataset, target):
    results = [evaluate(later_blocks(dataset, it), trained(dataset, it)) for it in people(dataset)]
    assert np.mean([result.accuracy for result in results]) >= target


def test_five_of_six_people_make_all_three_grasps():
    successes = 0
    for person in people("3dc"):
        steps = decode(splice_grasps(later_blocks("3dc", person)[0]), trained("3dc", person))
        made = grasps_made((grasp.state, grasp.sigma) for _, grasp in steps)
        successes += [name for name, sigma in made if sigma > 0.8] == [*GRASP_GESTURES.values()]
    assert successes >= 5
