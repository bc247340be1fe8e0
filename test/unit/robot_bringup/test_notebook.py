"""The API as a notebook uses it, and the commands that go with it."""

import csv
import json
import runpy
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from typer.testing import CliRunner

import myoros
from harness import ROOT, save_npz
from robot_bringup.cli import app


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    recording = myoros.SimulatedWearer("", myoros.ReadOptions(200, "8")).perform("quick")
    return save_npz(tmp_path_factory.mktemp("notebook") / "me.npz", recording)


def command(*arguments, **options):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False, **options)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_results_are_short_tabulate_and_plot(path):
    recording, profile = myoros.read_recording(path), myoros.train(path, "hudgins")
    assert myoros.train([recording], "hudgins").to_bytes() == profile.to_bytes()
    results = [recording, myoros.evaluate(path, profile), myoros.decode(str(path), profile)]
    for result in [*results, myoros.compare(path, "custom", jobs=1)]:
        assert len(repr(result)) < 250 and len(result.to_dataframe()) > 1
        assert result.plot(axes=Figure().subplots()).has_data()
    assert len(repr(profile)) < 200
    with myoros.live(f"replay:{path}", profile, speed=0) as decisions:
        accepted = [it.verdict.accepted for it in decisions if not it.moment.doubt]
    assert accepted == results[2].to_dataframe().accepted.tolist()


def test_a_recording_is_made_from_an_array_or_a_frame():
    frame = pd.DataFrame({"fcr": np.arange(4), "ecr": 0})
    made = myoros.Recording.from_array(frame, 200, [np.nan, 1, 1, 2], trials=[0, 0, 1, 1])
    assert (made.stream.names, made.classes, made.gaps) == (("fcr", "ecr"), ["1", "2"], [2])
    for arguments, message in [((frame.T, 200), "Transpose"), ((frame, 200, [1]), "one for each")]:
        with pytest.raises(myoros.UserError, match=message):
            myoros.Recording.from_array(*arguments)
    with pytest.raises(myoros.UserError, match="from_array"):
        myoros.train(np.eye(3))


def test_compare_writes_a_tidy_table_and_a_report(path, tmp_path):
    table, page, specs = tmp_path / "t.csv", tmp_path / "r.html", ["custom:model=qda", "custom"]
    options = "--json", "-o", table, "--report", page, "--jobs", 1
    printed = json.loads(command("compare", path, "--method", *specs, *options))
    rows = list(csv.DictReader(table.open()))
    assert list(dict.fromkeys(row["method"] for row in rows)) == specs
    assert [float(row["accuracy"]) for row in rows] == [it["accuracy"] for it in printed["rows"]]
    assert page.read_text().count("<figure>") == 5


@pytest.mark.parametrize("ending", ["csv", "npz"])
def test_features_writes_the_table(path, tmp_path, ending):
    out, spec = tmp_path / f"f.{ending}", "custom:features=mav+ar,highpass=0,notch=none"
    command("features", path, "-o", out, "--method", spec)
    table = pd.read_csv(out) if ending == "csv" else np.load(out)
    end, samples = table["sample"][100] + 1, myoros.read_recording(path).samples
    assert table["mav_3"][100] == pytest.approx(np.abs(samples[end - 50 : end, 2]).mean())
    assert "ar4_8" in table and "fist" in list(table["label"])


def test_the_usual_habits(path, tmp_path):
    assert command("--version").split() == ["myoros", myoros.__version__]
    assert "--install-completion" in command("-h")
    assert "motors=sim" in command("run", "--source", "sim", "ubhand", "--help")
    assert "motors=sim" not in command("run", "decode", "-h")
    (own := tmp_path / "wearers/ann").mkdir(parents=True)
    myoros.train(path, "hudgins").save(own / "me.profile")
    listed = command("list", "--folder", tmp_path)
    assert all(f"{it} " in listed for it in ("decode", "custom", "tdpsd", "trigno", "me.profile"))
    typed = {"_MYOROS_COMPLETE": "complete_bash", "COMP_WORDS": "myoros run ub", "COMP_CWORD": "2"}
    assert command(env=typed, prog_name="myoros").split() == ["ubhand"]


def test_the_example_comparison_runs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["comparison.py"])
    runpy.run_path(str(ROOT / "examples/comparison.py"))
    assert capsys.readouterr().out.count("custom:features=") == 6
