"""Brief gestures and everyday activity, on one person. benchmarks/accuracy.py has them all."""

import numpy as np

from cuttings import read
from daily_life import CLASSES, activities, rounds
from emg_processing.adaptation import adapt
from emg_processing.decoding.pipeline import decide
from emg_processing.learning.training import train
from harness import needs_data
from robot_bringup.daily_use import daily_use

pytestmark = needs_data


def test_gestures_work_on_two_days_and_daily_life_moves_nothing():
    (ignored, idle), names = activities("p03"), [*CLASSES, "snap"]
    profile = train([rounds("p03", "day1", 0, 10, names)], ignore=[ignored], wake="snap")
    same = daily_use([rounds("p03", "day1", 10, None, names), idle], profile)
    assert same.right >= 0.9 and same.woke >= 0.9 and same.false_wakes_per_hour == 0
    assert same.false_per_minute <= 1 and same.slips_per_minute <= 0.1
    adapted = adapt(rounds("p03", "day2", 0, 1), profile).profile
    later = daily_use([rounds("p03", "day2", 1, 11)], adapted)
    assert later.right >= 0.85 and later.wrong <= 0.05


def test_a_noisy_grid_gets_drives():
    profile, later = train([read("grid", "p01", "train")]), read("grid", "p01", "test")
    for name, own in (("fist", 0), ("open", 1)):
        start, stop, _ = next(hold for hold in later.holds() if hold[2].name == name)
        steps = decide(later, profile, start + 1500, stop - 1500)
        drives = np.median([it.drives for it in steps if not it.moment.doubt], axis=0)
        assert drives[own] > drives[1 - own] + 0.2
