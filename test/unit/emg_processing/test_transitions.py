"""Accepting gestures, and measuring the delay and the wrong activations."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cued_rounds import RATE, rounds, session
from emg_processing.decoding.acceptance import EvidenceAcceptance
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.learning.transitions import TransitionCounter
from harness import myoros, save_npz


def accepted(profile, *runs):
    """The accepted gesture after each window of runs of (name, confidence, windows)."""
    acceptance, result = EvidenceAcceptance(profile.classes, 0.025), []
    for name, confidence, count in runs:
        best = profile.classes.index(name)
        result += [acceptance.step(best, confidence, confidence < 0.5) for _ in range(count)]
    return result


def test_a_clear_gesture_is_accepted_sooner_than_a_fair_one_and_a_doubtful_one_late(profile):
    clear, fair, doubtful = (accepted(profile, ("fist", it, 400)) for it in (0.95, 0.78, 0.65))
    assert 1 == clear.index("fist") < fair.index("fist") < 10 < 25 < doubtful.index("fist")
    assert "fist" not in accepted(profile, ("fist", 0.45, 400))


@given(st.sampled_from(["neutral", "fist"]), st.integers(2, 60), st.floats(0, 1))
def test_no_single_window_changes_the_accepted_gesture(profile, held, windows, confidence):
    result = accepted(profile, (held, 0.99, windows), ("open", confidence, 1), (held, 0.99, 5))
    assert set(result[1:]) == {held}


def test_a_gesture_on_the_way_back_to_rest_is_not_accepted_but_one_that_lasts_is(profile):
    assert "open" not in accepted(
        profile, ("fist", 0.95, 40), ("open", 0.9, 5), ("neutral", 0.9, 9)
    )
    assert accepted(profile, ("fist", 0.95, 40), ("open", 0.9, 12))[-1] == "open"
    assert (
        accepted(profile, ("fist", 0.95, 40), ("neutral", 0.9, 40), ("open", 0.9, 2))[-1] == "open"
    )
    assert accepted(profile, ("fist", 0.95, 40), ("fist", 0.1, 12))[-1] == ""


def test_the_figures_count_from_the_signal_not_from_the_cue():
    recording = session(rounds("fist", "open", repeat=2), late=0.5)  # Onsets at 2.5, 6.5, … s.
    rows = np.arange(0, len(recording), 5)
    names = np.full(len(rows), "neutral", object)
    for name, start, stop in [
        ("fist", 2.7, 4.6),
        ("open", 5.2, 5.3),  # Wrong: at rest.
        ("open", 6.6, 6.7),  # Wrong: on the way to a fist.
        ("fist", 6.7, 7.5),
        ("fist", 7.6, 8.5),  # Right again.
        ("open", 11.0, 12.5),
    ]:
        names[(start * RATE <= rows) & (rows < stop * RATE)] = name
    counter = TransitionCounter(train([recording]))
    counter.add(recording, rows, names)
    result = counter.result()
    assert (result.gestures, result.reached) == (4, 0.75)
    assert result.delay == pytest.approx(0.2, abs=0.03)
    assert result.wrong_per_minute == pytest.approx(2 * 60 / 18)


def test_separate_trials_have_no_transitions():
    recording = session(rounds("fist", repeat=2))
    recording.gaps = [row for row, _ in recording.cues[1:]]
    assert evaluate([recording], train([recording])).transitions is None


def test_evaluate_reports_them_and_the_untaught_gestures(tmp_path):
    train([session(rounds("fist", "open"), late=0.3)]).save(profile := tmp_path / "p")
    path = save_npz(tmp_path / "later.npz", session(rounds("fist", "radial", repeat=2), take=1))
    page = tmp_path / "report.html"
    result = json.loads(
        myoros("evaluate", path, "--profile", profile, "--json", "--report", page).stdout
    )
    assert result["untaught_rejected_at_90"] > 0.9 and "radial" in page.read_text()
    made = result["transitions"]
    assert (made["gestures"], made["reached"], made["wrong_per_minute"]) == (2, 1, 0)
    assert 0.025 < made["delay"] < 0.25
