"""The simulated player of the Fitts' law task, against a decoder that is late or misses a try."""

from collections import deque

import numpy as np
import pytest

from emg_study.reaching.player import TappingPlayer

STEP, PACE, NEAR = 0.025, 0.6, 0.07
WAYS = {"flexion": (-1, 0), "extension": (1, 0), "radial": (0, 1), "ulnar": (0, -1)}


def seconds_to_reach(target, onset, deaf_until=0.0):
    """The decoder accepts a gesture held for `onset` seconds, and lets go of it 0.3 s late."""
    player, position, velocity = TappingPlayer(PACE), np.zeros(2), np.zeros(2)
    intents, accepted, lasted, stayed = deque(maxlen=round(onset / STEP)), "", 0.0, 0.0
    for now in np.arange(0, 60, STEP):
        intents.append(player.step(target - position, NEAR, velocity, STEP)[0])
        if len(set(intents)) == 1 and intents[0] != accepted and now >= deaf_until:
            accepted, lasted = intents[0], 0.0
        elif accepted not in list(intents)[-12:]:
            accepted = ""
        lasted += STEP
        velocity = PACE * min(lasted / 0.8, 1) * np.array(WAYS.get(accepted, (0, 0)))
        position = position + STEP * velocity
        stayed = stayed + STEP if np.linalg.norm(target - position) < 0.1 else 0.0
        if stayed >= 1:
            return now
    return np.inf


@pytest.mark.parametrize("onset", [0.3, 0.6])
def test_a_gesture_is_tried_until_a_late_decoder_answers(onset):
    assert seconds_to_reach(np.array([0.4, 0]), onset) < 15


def test_gestures_that_did_nothing_are_tried_again():
    assert seconds_to_reach(np.array([0.4, 0]), 0.3, deaf_until=5) < 40
