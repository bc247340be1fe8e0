from itertools import pairwise

import numpy as np
import pytest

from emg_study.grasp_study import random_series
from emg_study.pick_sequence import HOLD, LOWER, RETURN
from emg_study.twin.compliance import compliance_error
from emg_study.twin.grasp_bench import GraspBench
from emg_study.twin.objects import TABLE_II
from shipped_hands import GRASPS
from synergy_controller.hand import load_hand

mujoco = pytest.importorskip("mujoco")

TIPS = {"ubhand": ("index_distal_phalanx", 0.024), "gripper": ("left_distal_phalanx", 0.06)}
HANDS = {name: load_hand(name) for name in GRASPS}
each_hand = pytest.mark.parametrize("name", GRASPS)


def attempt(name, item, sigma, xi, **options):
    bench, item = GraspBench(HANDS[name]), TABLE_II[item]
    return bench, bench.attempt(item, GRASPS[name][item.gesture], sigma, xi, **options)


def test_series_never_repeat_a_grasp():
    series = random_series(5, np.random.default_rng(0))
    assert len(set(map(tuple, series))) == 5
    assert all(set(each) == set(TABLE_II.values()) for each in series)
    order = [item.gesture for each in series for item in each]
    assert all(one != other for one, other in pairwise(order))


@each_hand
def test_an_open_hand_lifts_nothing(name):
    for item in TABLE_II:
        bench, outcome = attempt(name, item, sigma=0, xi=1, until=LOWER)
        assert not outcome.lifted and bench.touch.height < 0.002, item


@each_hand
def test_stiffness_sets_the_grip_and_only_a_soft_one_spares_the_cup(name):
    runs = [attempt(name, "paper cup", 1, xi, until=LOWER) for xi in (0, 0.4, 1)]
    soft, middling, stiff = (bench.touch.grip_force for bench, _ in runs)
    assert 0 < 2 * soft < middling < stiff / 1.5
    assert runs[0][1].lifted and not runs[0][1].crushed
    assert runs[2][1].crushed


@each_hand
def test_only_pulling_tendons_and_friction_hold_an_object(name):
    bench, _ = attempt(name, "rigid ball", 1, 0.7, until=HOLD)
    twin, grasp = bench.twin, GRASPS[name]["three_fingers"]
    model = twin.model
    assert (model.eq_type == mujoco.mjtEq.mjEQ_JOINT).all()
    assert twin.data.contact.friction.max() <= 1 and not model.body_gravcomp.any()
    assert twin.tensions.min() == 0 < twin.tensions.max()  # Blocked fingers slacken the extensors.
    assert bench.touch.height > 0.08
    model.geom_friction[:] = 1e-3
    for _ in range(40):
        bench.step(grasp, 1, 0.7, 0.025)
    assert bench.touch.height < 0.03


def test_a_grip_too_soft_drops_and_one_kept_closed_does_not_release():
    assert not attempt("gripper", "big box", 1, xi=0)[1].held
    bench, outcome = attempt("gripper", "small box", 1, 0.7, until=LOWER)
    while bench.sequence.step != RETURN or bench.touch.height < 0.05:
        bench.step("parallel", 1, 0.7, 0.025)
    assert outcome.held and not outcome.released


@each_hand
@pytest.mark.parametrize("xi", [0, 1])
def test_fingertip_compliance_is_that_of_the_joint_stiffness(name, xi):
    link, length = TIPS[name]
    assert compliance_error(HANDS[name], "tripodal", xi, link, np.array([0, 0, length])) < 0.1


def test_goals_that_do_not_fit_leave_the_last_in_force():
    twin = GraspBench(HANDS["gripper"]).twin
    assert not twin.command(np.full(3, np.nan), np.ones(3))
    assert not twin.command(np.zeros(25), np.ones(25))
    twin.advance(0.5)
    assert twin.positions[-3:] == pytest.approx(HANDS["gripper"].synergies[""].origin, abs=0.1)
