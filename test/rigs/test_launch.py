import importlib.util
import shutil

import pytest

from bags import read_bag
from harness import ROOT

pytestmark = pytest.mark.skipif(
    not (importlib.util.find_spec("launch_ros") and shutil.which("ros2")),
    reason="needs a ROS 2 installation, with this project's colcon workspace sourced",
)


@pytest.mark.parametrize("file", sorted(path.name for path in ROOT.glob("launch/*.launch.py")))
def test_each_launch_file_runs_and_records(bench, file):
    arguments = ["headless:=true", "duration:=3", f"record:={bench.folder / 'bag'}"]
    launch = bench.start_program("ros2", "launch", "robot_bringup", file, *arguments)
    assert launch.wait() == 0
    assert "process has died" not in launch.output
    assert (bench.folder / "bag/bag_0.mcap").stat().st_size > 10_000


def test_arguments_stay_text(bench):
    rows = "".join(f"{at % 7},{at % 5},{at % 3},{at % 11},rest\n" for at in range(3000))
    (bench.folder / "own.csv").write_text("a,b,c,d,y\n" + rows)
    arguments = ["source:=replay:own.csv", "rate:=1000", "labels:=y", "player:=08"]
    arguments += ["headless:=true", f"record:={bench.folder / 'bag'}"]
    launch = bench.start_program("ros2", "launch", "robot_bringup", "arm.launch.py", *arguments)
    assert launch.wait() == 0
    bag = read_bag(bench.folder / "bag")
    assert {it.player for it in bag["study/state"]} == {"08"}
    assert "rest" in {it.name for it in bag["emg/cue"]}
