"""Folds, shared rows, the measures and the paired test."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ttest_rel

import myoros
from emg_processing.comparing.folds import cut, find_wearers, make_folds
from emg_processing.comparing.result import COLUMNS
from harness import needs_data
from myoros import Comparison, ReadOptions, Recording, SimulatedWearer, UserError
from public_data import DATA


def counting(name, classes=("rest", "fist", "rest", "open")):
    """Each sample is its own index, and no repetition has a number."""
    labels = np.repeat(3 * list(classes), 100)
    return Recording.from_array(np.arange(len(labels)), 200, labels, name=name)


def test_repetitions_are_found_and_no_sample_is_both_learned_and_tested():
    recording = counting("a")
    folds = make_folds([recording], ["a"], "repetition", 4)
    assert [it.test for it in folds] == [{0: [(at, at + 400)]} for at in (0, 400, 800)]
    learned = cut(recording, folds[1].train[0])
    assert learned.samples.ravel().tolist() == [*range(400), *range(800, 1200)]
    assert learned.gaps == [400] and learned.cue_at(500).name == "fist"


@pytest.mark.parametrize(
    ("names", "wearers"),
    [
        ("ann_1.csv ann_2.csv bo_1.csv", "ann ann bo"),
        ("ann/day_1.csv ann/day_2.csv bo/day_1.csv", "ann ann bo"),
        ("sub_1_a.csv sub_1_b.csv sub_2_a.csv", "sub_1 sub_1 sub_2"),
        ("day1.csv day2.csv", "wearer wearer"),
    ],
)
def test_wearers_are_found_in_paths(names, wearers):
    assert find_wearers(list(map(counting, names.split()))) == wearers.split()


def test_files_of_one_gesture_are_no_people_and_a_split_keeps_people_apart():
    files = [counting(f"{name}_1.csv", ["rest", name]) for name in ("fist", "open")]
    assert len(set(find_wearers(files))) == 1
    three, people = [counting(it) for it in "xyz"], ["a", "a", "b"]
    folds = make_folds(three, people, "wearer", 4)
    assert [(list(it.train), list(it.test)) for it in folds] == [([2], [0, 1]), ([0, 1], [2])]
    with pytest.raises(UserError, match="b has only one file"):
        make_folds(three, people, "file", 4)
    with pytest.raises(UserError, match="same signal"):
        myoros.compare(three, "custom")


def test_every_method_is_scored_on_the_same_rows_and_as_evaluate_would():
    wearer = SimulatedWearer("", ReadOptions(200, "8"))
    takes = [replace(wearer.perform("quick", it), name=f"take{it}") for it in (1, 2)]
    specs = ["custom", "hudgins", "custom:features=rms,window=0.1,hop=0.015"]
    table = myoros.compare(takes, specs, "file", jobs=2).to_dataframe()
    assert table.groupby("fold").rows.nunique().tolist() == [1, 1]
    assert table.drop(columns="r2").notna().all(axis=None)
    row = myoros.compare(takes, "hudgins", "file", jobs=1).rows[1]
    alone = myoros.evaluate(takes[1], myoros.train(takes[0], "hudgins"))
    assert (row["rows"], row["accuracy"]) == (alone.windows, pytest.approx(alone.accuracy))
    assert row["delay"] == alone.transitions.delay


def test_the_paired_test_is_over_people_and_corrected():
    scores = {"a": [0.9, 0.8, 0.85, 0.7], "b": [0.8, 0.72, 0.74, 0.63], "c": [0.9, 0.7, 0.86, 0.6]}
    rows = [
        dict.fromkeys(COLUMNS) | {"method": method, "wearer": str(at), "accuracy": value}
        for method, values in scores.items()
        for at, value in enumerate(values)
    ]
    a, b, c = Comparison(rows, "wearer", dict.fromkeys("0123", ()), False).summary()
    assert (a["p"], a["worst"], b["against"]) == (None, 0.7, "a")
    assert b["p"] == pytest.approx(2 * ttest_rel(scores["a"], scores["b"]).pvalue)
    assert c["p"] == pytest.approx(ttest_rel(scores["a"], scores["c"]).pvalue)


@needs_data
def test_custom_with_hudgins_features_agrees_with_hudgins():
    paths = [DATA / f"myo/{person}_train.npz" for person in ("male0", "female0")]
    methods = ["hudgins", "custom:features=mav+zc+ssc+wl,model=lda,window=0.25"]
    own, custom = myoros.compare(paths, methods, folds=2, jobs=1).scores("accuracy").values()
    assert list(own) == ["male0", "female0"] and custom == pytest.approx(own, abs=0.01)
