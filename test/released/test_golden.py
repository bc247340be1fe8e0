"""Behaviour changes only on purpose: `python test/support/golden.py` pins it anew."""

import numpy as np
import pytest

from golden import CASES, PINNED, replay

TOLERANCE = 2e-3  # Scores, drives, σ and ξ all run from 0 to 1.


@pytest.mark.parametrize("case", CASES)
def test_a_replay_gives_the_pinned_decisions(case):
    made = replay(case)
    with np.load(PINNED) as pinned:
        assert len(made["samples"])
        for name, values in made.items():
            np.testing.assert_allclose(
                values, pinned[f"{case}-{name}"], atol=TOLERANCE, rtol=0, err_msg=name
            )
