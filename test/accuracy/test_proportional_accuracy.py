"""Proportional control on the first people of the public recordings. The benchmark has them all."""

import numpy as np

from harness import needs_data
from proportional_figures import combined, fingers
from public_data import people

pytestmark = needs_data


def test_four_axes_follow_their_targets_and_rest():
    rows = [combined(person) for person in people("combined")[:3]]
    assert np.mean([it["r2"] for it in rows]) >= 0.80
    assert np.mean([it["at rest"] for it in rows]) <= 0.02


def test_five_fingers_beat_the_data_set_s_baseline():
    assert fingers(people("fingers")[0])["r2"] > 0.68
