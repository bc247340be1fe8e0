"""The muscle's curve, robots of muscles, and what commands them."""

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from emg_runtime.errors import UserError
from harness import myoros
from pam_valve_driver.controller import PressureController
from pam_valve_driver.curve import fit_curve, read_measurements
from pam_valve_driver.refitting import write_with_curve
from pam_valve_driver.robot import load_robot, read_robot_file
from pam_valve_driver.sim_muscles import SimulatedMuscles

MUSCLE, ARM = load_robot("pam"), load_robot("pam_arm")
BAR = np.linspace(0, 4, 41)


def changed(folder, **changes):
    _, file = read_robot_file("pam_arm")
    file |= {"format": "myoros-muscles", "version": 1, "urdf": str(ARM.urdf)} | changes
    (path := folder / "robot.yaml").write_text(yaml.safe_dump(file, sort_keys=False))
    return str(path)


def test_the_targets_take_the_published_pressures_and_the_curve_ends_at_four_bar():
    assert [round(it.item(), 2) for it in MUSCLE.targets.values()] == [1.14, 2.14, 3.55]
    published = 1000 * MUSCLE.curve.contraction(np.array([1.14, 2.14, 3.55]))
    assert published == pytest.approx([9.96, 29.92, 50.04], abs=0.01)
    assert MUSCLE.curve.contraction(6.0) == MUSCLE.curve.contraction(4.0)


@given(st.lists(st.floats(-0.85, 0.85), min_size=3, max_size=3))
def test_cocontraction_stiffens_a_pose_without_moving_it(angles):
    pressures = [ARM.pressures(angles, share) for share in (0, 0.5, 1)]
    soft, middle, stiff = poses = [ARM.pose(it) for it in pressures]
    assert all(it.position == pytest.approx(angles, abs=1e-4) for it in poses)
    assert (soft.stiffness < middle.stiffness).all() and (middle.stiffness < stiff.stiffness).all()
    assert pressures[2].reshape(3, 2).max(axis=1) == pytest.approx(ARM.max_pressure, abs=1e-4)


def test_a_target_may_be_a_set_of_pressures(tmp_path):
    given = [2.5, 1.5, 2, 2, 1.8, 2.4]
    path = changed(tmp_path, targets={"own": {"pressures": given}})
    assert load_robot(path).targets["own"].tolist() == given
    stiff, plain = ARM.pose(load_robot(path, 1.0).targets["own"]), ARM.pose(np.array(given))
    assert stiff.position == pytest.approx(plain.position, abs=1e-4)
    assert (stiff.stiffness > plain.stiffness).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"max_pressure": 5}, "above the 4 bar"),
        ({"curve": {"coefficients": [30, -5], "highest": 4}}, "does not rise"),
        ({"targets": {"far": {"position": [2, 0, 0]}}}, "target far: base at 2 needs"),
        ({"targets": {"far": {"position": [0.87, 0, 0]}}}, "URDF limits"),
        ({"targets": {"few": {"position": [0]}}}, "each of 3 joints"),
        ({"targets": {"hard": {"pressures": [5] * 6}}}, "from 0 to 4 bar"),
        ({"targets": {"none": {}}}, "either"),
        ({"joints": {"base": {"muscles": ["a", "b"]}}}, "pulley_radius"),
        ({"joints": {"knee": {"muscles": ["a"]}}}, "'knee'"),
        ({"slew": 0}, "slew"),
    ],
)
def test_a_wrong_robot_file_is_refused(tmp_path, changes, words):
    with pytest.raises(UserError, match=words):
        load_robot(changed(tmp_path, **changes))


def test_the_simulated_muscle_follows_with_the_regulator_s_lag():
    muscles = SimulatedMuscles(MUSCLE)
    assert muscles.follow(np.array([0.5]), MUSCLE.lag) == pytest.approx(0.5 * (1 - 1 / np.e))
    assert muscles.follow(np.array([99.0]), 10) == pytest.approx(4)


def test_a_target_lasts_until_the_next_gesture_or_a_stop():
    controller = PressureController(MUSCLE, ["a=low", "b=high"], np.array([0.5]))

    def step(gesture, seconds):
        controller.choose(gesture, not gesture, seconds)
        return controller.advance(seconds)

    assert step("neutral", 1) == 0.5
    assert step("b", 0.1) == pytest.approx(0.9)
    assert step("", 1) == MUSCLE.targets["high"]
    controller.on_stop()
    assert step("", 0.25) == pytest.approx(MUSCLE.targets["high"] - 1)
    assert step("", 1) == 0.5
    with pytest.raises(UserError, match="'top'"):
        PressureController(MUSCLE, ["a=top"], np.zeros(1))


def test_a_fit_recovers_the_published_curve():
    curve = fit_curve(BAR, 1000 * MUSCLE.curve.contraction(BAR))
    assert curve.coefficients == pytest.approx(MUSCLE.curve.coefficients, rel=1e-4)


@given(st.floats(0, 2), st.floats(0.2, 3), st.integers(5, 41), st.integers(0, 99))
def test_a_fit_rises_despite_noise_a_dead_zone_and_a_plateau(dead, knee, points, seed):
    bar = np.linspace(0, 4, points)
    noise = np.random.default_rng(seed).normal(0, 1, points)
    millimetres = 60 * np.tanh((bar - dead).clip(0) / knee) + noise
    curve = fit_curve(bar, millimetres)
    assert curve.rises
    assert np.sqrt(np.mean(np.square(1000 * curve.contraction(bar) - millimetres))) < 15


@pytest.mark.parametrize(
    "text",
    [
        "1,10\n2,25.5\n3,40\n4,50\n",
        "# A note\n1  10\n2  25.5\n3  40\n\n4  50",
        "\ufeffShortening (cm);Pressure [kPa]\n1;100\n2,55;200\n4;300\n5;400\n",
        "time\tpressure_bar\tcontraction_m\n0\t1\t.01\n1\t2\t.0255\n2\t3\t.04\n3\t4\t.05\n",
    ],
)
def test_measurements_are_read_in_common_layouts(tmp_path, text):
    (path := tmp_path / "curve.csv").write_text(text)
    assert np.ravel(read_measurements(path)) == pytest.approx([1, 2, 3, 4, 10, 25.5, 40, 50])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("bar,mm\n", "4 different"),
        ("1,1\n2,x\n", "line 2"),
        ("1,1\n2,2\n3,nan\n4,4", "not finite"),
        ("100,1\n200,2\n300,3\n400,4", "400 bar"),
        ("1,290\n2,280\n3,270\n4,260", "does not grow"),
    ],
)
def test_wrong_measurements_are_refused(tmp_path, text, words):
    (path := tmp_path / "curve.csv").write_text(text)
    with pytest.raises(UserError, match=words):
        read_measurements(path)


def test_a_lab_s_own_muscle_gives_a_robot_file(tmp_path):
    np.savetxt(tmp_path / "curve.csv", np.c_[BAR, 20 * BAR], delimiter=",")
    myoros("muscle", "curve.csv", "-o", "mine.yaml", cwd=tmp_path)
    targets = load_robot(str(tmp_path / "mine.yaml")).targets
    assert np.ravel(list(targets.values())) == pytest.approx([0.5, 1.5, 2.5], abs=1e-3)
    short, scale = write_with_curve("pam_arm", fit_curve(BAR, 5 * BAR), tmp_path / "short.yaml")
    wanted = scale * ARM.pose(ARM.targets["high"]).position
    assert scale < 0.5 and short.pose(short.targets["high"]).position == pytest.approx(wanted, 1e-3)
