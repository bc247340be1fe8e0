import importlib.util
import shutil

import pytest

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
