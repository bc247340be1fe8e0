"""The paper's grasp study, in the twin. It is simulated."""

import csv
import json

import pytest

from emg_study.twin.objects import TABLE_II
from harness import myoros
from shipped_hands import GRASPS


@pytest.mark.first
def test_the_study_takes_eight_of_nine_objects_through_the_whole_chain(tmp_path):
    result = myoros("study", "grasp", "--series", 1, "--json", "-o", tmp_path / "trials.csv")
    summary = json.loads(result.stdout)
    rows = list(csv.DictReader((tmp_path / "trials.csv").read_text().splitlines()))
    assert summary["simulated"] and summary["published"]["completion"] == 0.963
    for name, grasps in GRASPS.items():
        own = [row for row in rows if row["rig"] == name]
        assert sorted(row["object"] for row in own) == sorted(TABLE_II)
        done = [row for row in own if row["completed"] == "True"]
        assert len(done) >= 8
        assert summary["rigs"][name]["completion"] == pytest.approx(len(done) / 9)
        for row in done:
            assert row["selected"] == grasps[row["gesture"]]
            assert row["lifted"] == row["held"] == row["released"] == "True"
