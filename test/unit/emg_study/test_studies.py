"""Study files, and what a report makes of several people, visits and conditions."""

import json
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from emg_msgs import msg
from rclpy.serialization import serialize_message
from scipy import stats
from std_msgs.msg import String

from emg_driver.bag.messages import find_bags
from emg_driver.bag.writer import BagWriter
from emg_runtime.errors import UserError
from emg_runtime.ros.topics import TOPICS
from emg_study.design import load_design, williams
from emg_study.reaching.trials import read_trials
from emg_study.report import study_sections, write_trials_csv
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig

HEAD = "format: myoros-study\nversion: 1\n"


@pytest.mark.parametrize("count", range(1, 8))
def test_orders_balance_places_and_neighbours(count):
    orders = williams(count)
    places = Counter(it for order in orders for it in enumerate(order))
    pairs = Counter(it for order in orders for it in pairwise(order))
    assert len(places) == count**2 and len(set(places.values())) == 1
    assert len(pairs) == count * (count - 1) and len(set(pairs.values())) <= 1


def test_a_study_file_alternates_over_people_and_visits(tmp_path):
    body = "wearers: [ann, 7]\nvisits: 2\nconditions: [a, {name: b, method: hudgins}]"
    (path := tmp_path / "study.yaml").write_text(HEAD + body)
    design = load_design(path)
    orders = ["".join(it.condition for it in design.runs(who)) for who in ("ann", "7", "cy")]
    assert orders == ["abba", "baab", ""] and design.methods == {"b": "hudgins"}


@pytest.mark.parametrize("wearers", ["[]", "[ann, Ann]", "[../x]", "[' ']", "[[a]]"])
def test_a_bad_study_file_is_refused(tmp_path, wearers):
    (path := tmp_path / "study.yaml").write_text(f"{HEAD}wearers: {wearers}\nconditions: [a]")
    with pytest.raises(UserError):
        load_design(path)


def played(bag, times, wearer="", visit="", condition="", decoder=("lda", "d1"), at=(1, 1), **task):
    """A bag of one run. A time of None is a trial that failed."""
    messages = [
        ("rig/config", String(data=json.dumps({"parameters": {"task": {"cycles": 1} | task}}))),
        ("rig/labels", msg.Labels(wearer=wearer, visit=visit, condition=condition)),
        ("emg/profile", msg.ActiveProfile(method=decoder[0], digest=decoder[1])),
    ]
    for number, seconds in enumerate(times, at[1]):
        trial = msg.Trial(task="fitts", player=wearer or "player", session=bag.name, set=at[0])
        trial.stage, trial.trial, trial.tick.profile = "learning", number, decoder[1]
        trial.outcome, trial.overshoots = ("reached", 1) if seconds else ("timeout", 9)
        trial.seconds, trial.distance, trial.width = float(seconds or 15), 0.4, 0.1
        trial.shortest = trial.travelled = 1.0
        messages.append(("study/trial", trial))
    writer = BagWriter(bag)
    for topic in dict(messages):
        writer.add_topic(f"/{topic}", TOPICS[topic].type)
    for topic, message in messages:
        writer.write(f"/{topic}", 1, serialize_message(message))
    writer.close()
    return bag


def sections(*bags):
    return {it.title.partition(": ")[2]: it for it in study_sections(*bags)}


def test_conditions_are_compared_within_people(tmp_path):
    gains = {"ann": 0.5, "bob": 0.7, "cy": 0.4}
    for slowness, (who, gain) in enumerate(gains.items(), 1):
        for visit in "12":
            for condition, saved in (("a", 0), ("b", gain)):
                times = 3 * slowness - saved + np.array([-0.1, 0.1])
                played(tmp_path / who / f"{who}{visit}{condition}", times, who, visit, condition)
    played(tmp_path / "dee", [50, 60], "dee", "1", "a")
    played(tmp_path / ".hidden" / "ann", [50, 60], "ann", "1", "a")
    found = sections(*(bags := find_bags(tmp_path)))
    within, expected = found["conditions within people"], stats.ttest_1samp([*gains.values()], 0)
    name, _, _, people, difference, _, p = within.tables[0][1]
    assert (name, people, difference.split()[0]) == ("Time, s", "3", "-0.533")
    assert p == f"{expected.pvalue:.3g}" and within.paragraphs[-1].endswith(": dee.")
    assert [row[1] for row in found["results, b"].tables[0][1:3]] == [
        "visit 1, set 1",
        "visit 2, set 1",
    ]
    write_trials_csv(bags, tmp_path / "trials.csv")
    table = pd.read_csv(tmp_path / "trials.csv")
    assert len(table) == 26 and set(table.method) == {"lda"} and set(table.profile) == {"d1"}
    assert (table.bag == table.wearer + table.visit.astype(str) + table.condition).sum() == 24


@pytest.mark.parametrize("second", [("svm", "d2"), ("lda", "d2")])
def test_two_decoders_in_one_visit_are_not_two_sets(tmp_path, second):
    first = played(tmp_path / "a", [1, 2, 3], "ann")
    found = sections(first, played(tmp_path / "b", [4, 5, 6], "ann", decoder=second))
    results = [it for title, it in found.items() if title.startswith("results")]
    assert [[row[1] for row in it.tables[0][1:]] for it in results] == [["set 1"]] * 2
    assert not [it for it in found if "set against" in it or "retention" in it]


def test_unnamed_people_are_not_pooled(tmp_path):
    bags = [played(tmp_path / name, [1, 2]) for name in "ab"]
    assert {it.player for it in read_trials(bags)} == {"unnamed 1", "unnamed 2"}


def test_a_late_recording_keeps_its_numbers_and_says_what_is_missing(tmp_path):
    found = sections(played(tmp_path / "late", [1, 2, None, 3, 4], "ann", at=(3, 2)))
    row = found["results"].tables[0][1]
    assert (row[1], row[2], row[-1]) == ("set 3", "4 of 5 (6 planned)", "1.00")
    assert found["runs"].paragraphs[0].endswith("sets 1 to 2; trial 1 of set 3.")
    assert [it.trial for it in read_trials([tmp_path / "late"])] == [2, 3, 4, 5, 6]


def test_a_task_is_recorded_unless_that_is_refused(tmp_path):
    def plan(**given):
        said, given = [], {"source": "topic", "folder": str(tmp_path), "wearer": "ann"} | given
        nodes = make_plan(load_rig("helicopter"), given, tmp_path, said.append).nodes
        return {it.name: it.parameters for it in nodes}, " ".join(said)

    nodes, said = plan(headless="true")
    assert nodes["recorder"]["bag"].startswith(str(tmp_path / "wearers/ann/helicopter-"))
    assert nodes["recorder"]["bag"] in said and "wait" not in nodes["task"]
    assert plan()[0]["task"]["wait"] and plan()[0]["task"]["folder"] == str(tmp_path)
    nodes, said = plan(headless="true", record="none")
    assert "bag" not in nodes["recorder"] and "will not be kept" in said
    with pytest.raises(UserError, match="cannot name a folder"):
        plan(wearer="../ann")
