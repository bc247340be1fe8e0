import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_processing.learning.training import train
from emg_runtime.errors import UserError
from grasp_fsm import laws
from grasp_fsm.machine import OPEN_BELOW, GraspMachine
from grasp_fsm.settings import GraspSettings

USUAL_DRIVES = {
    "neutral": (0, 0),
    "fist": (0.8, 0.05),
    "open": (0.05, 0.8),
    "pinch": (0.3, 0.1),
    "three_fingers": (0.3, 0.2),
    "": (0.1, 0.1),
}
gestures = st.sampled_from(list(USUAL_DRIVES))
drives = st.tuples(st.floats(), st.floats()) | st.sampled_from(list(USUAL_DRIVES.values()))
hops = st.sampled_from([0.025, 0.2, 1.0])
law_names = st.sampled_from(["incremental", "published"])
stretches = st.lists(st.tuples(gestures, drives, st.integers(1, 40)), max_size=25)
# Random play seldom gets far, so it starts from each stage of a real grasp.
openings = st.integers(0, 3).map(lambda count: ["fist", "neutral", "fist"][:count])


def hold(machine, gesture, seconds=1.5, drives=None, hop=0.025, **verdict):
    for _ in range(max(2, round(seconds / hop))):
        machine.step(gesture, drives or USUAL_DRIVES[gesture], hop, **verdict)
    return machine.grasp


def started(opening, law="incremental", hop=0.025):
    machine = GraspMachine(GraspSettings(law=law))
    for gesture in opening:
        hold(machine, gesture, hop=hop)
    return machine


@settings(max_examples=300)
@given(openings, stretches, law_names, hops)
def test_never_changes_or_leaves_a_grasp_while_closed(opening, stretches, law, hop):
    machine = started(opening, law, hop)
    for gesture, pair, count in stretches:
        for _ in range(count):
            before, after = machine.grasp, machine.step(gesture, pair, hop)
            assert 0 <= after.sigma <= 1 and 0 <= after.xi <= 1
            if after.state != before.state:
                assert before.sigma < OPEN_BELOW and after.sigma == 0
                assert "selecting" in (before.state, after.state)


@settings(max_examples=300)
@given(openings, law_names, hops, st.lists(st.tuples(gestures, drives, st.integers(1, 5))))
def test_no_single_wrong_window_moves_it(opening, law, hop, wrong_windows):
    machine = started(opening, law, hop)
    steady = opening[-1] if opening else "neutral"
    expected = machine.grasp[:2]
    for gesture, pair, pause in wrong_windows:
        assert machine.step(gesture, pair, hop)[:2] == expected
        for _ in range(pause):
            assert machine.step(steady, USUAL_DRIVES[steady], hop)[:2] == expected


def test_the_selecting_fist_does_not_close_the_hand():
    machine = started([])
    assert hold(machine, "fist", 5)[:3] == ("power", False, 0)
    assert hold(machine, "", drives=(0.8, 0.05)).sigma == 0
    hold(machine, "neutral")
    assert hold(machine, "fist").sigma == 1


def test_rest_and_cocontraction_hold_the_closure():
    machine = started(["fist", "neutral"])
    sigma = hold(machine, "fist", 0.5).sigma  # The decoder is sure from the fifth decision.
    assert sigma == pytest.approx(0.5)
    assert hold(machine, "neutral", 10).sigma == sigma
    stiff = hold(machine, "open", 10, drives=(0.7, 1.0))
    assert (stiff.sigma, stiff.xi) == (sigma, pytest.approx(0.85))


def test_cocontraction_selects_nothing():
    assert hold(started([]), "fist", 5, drives=(0.8, 0.8)).state == "selecting"


def test_leaving_takes_a_dwell_after_the_hand_has_opened():
    machine = started(["fist", "neutral", "fist"])
    assert hold(machine, "open", 1.0)[:3] == ("power", True, 0)
    assert hold(machine, "open", 0.4).state == "selecting"


def test_a_rejected_opening_leaves_after_twice_the_dwell():
    machine = started(["fist", "neutral"])
    assert hold(machine, "", 1.1, drives=(0, 0.4), best="open", confidence=0.3).state == "power"
    assert hold(machine, "", 0.1, drives=(0, 0.4), best="open", confidence=0.3).state == "selecting"


@pytest.mark.parametrize(
    ("gesture", "drives"),
    [("", (0, 0.1)), ("", (0, 0.8)), ("", (0.55, 1)), ("extension", (0, 0.8))],
)
def test_rest_cocontraction_and_other_gestures_leave_no_grasp(gesture, drives):
    assert hold(started(["fist", "neutral"]), gesture, 5, drives).state == "power"


def test_a_gesture_passed_on_the_way_to_another_selects_nothing():
    machine = started([])
    hold(machine, "pinch", 0.55)  # 0.3 s, and the 0.25 s for which acceptance keeps it.
    assert hold(machine, "three_fingers").state == "tripodal"


def test_a_gap_restarts_the_dwell():
    machine = started([])
    hold(machine, "fist", 0.4)
    machine.step("fist", (0.8, 0), 0.025, gap=True)
    assert hold(machine, "fist", 0.4).state == "selecting"


def test_non_finite_drives_change_nothing():
    machine = started(["fist", "neutral", "fist"])
    before = machine.grasp
    assert hold(machine, "open", 5, drives=(math.nan, 1)) == before


@pytest.mark.parametrize("gesture", ["", "extension", "pinch"])
@pytest.mark.parametrize("drives", [(0, 0.9), (0.9, 0)])
def test_only_an_opening_opens_and_only_a_closing_closes(gesture, drives):
    machine = started(["fist", "neutral"])
    sigma = hold(machine, "fist", 0.4).sigma
    assert hold(machine, gesture, 3, drives).sigma == sigma


def test_a_firm_opening_needs_a_sure_decoder_and_a_light_one_does_not():
    machine = started(["fist", "neutral", "fist"])
    assert hold(machine, "open", 3, confidence=0.6).sigma == 1
    assert 0.5 < hold(machine, "open", 1, (0, 0.15), confidence=0.6).sigma < 0.9


def test_the_published_law(calibration):
    closures = [laws.published_closure(*pair) for pair in [(1, 0), (0, 1), (0, 0), (0.6, 0.2)]]
    assert closures == pytest.approx([1, 0, 0.5, 0.7])
    machine = GraspMachine()
    machine.follow_profile(train([calibration], "meattini"))
    hold(machine, "fist")
    assert hold(machine, "neutral").sigma == 0.5


def test_selection_is_configuration():
    custom = GraspSettings(select=["flexion=ulnar"], release="extension")
    assert hold(GraspMachine(custom), "flexion", drives=(0.4, 0)).state == "ulnar"
    assert "select no grasp" in custom.selects_nothing(["fist", "open"])
    with pytest.raises(UserError, match="GESTURE=GRASP"):
        GraspMachine(GraspSettings(select=["fist"]))
