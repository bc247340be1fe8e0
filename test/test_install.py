"""The two ways to install, each from the committed tree and in a new environment."""

import subprocess
import sys
import tomllib
from xml.etree import ElementTree

import pytest

from harness import ROOT, need_program

pytestmark = [pytest.mark.install, pytest.mark.timeout(900)]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
NEW_ENVIRONMENT = f"{sys.executable} -m venv env && env/bin/pip install --quiet --upgrade pip"
RUN = "run ubhand --headless --duration 4 --speed 0 --record bag"


def shell(command, bench, **variables):
    # Without what this environment's own ROS wheels have set.
    own = ("_ROS_WHEELS", "LD_LIBRARY_PATH", "AMENT_", "PYTHONPATH", "CMAKE_PREFIX")
    env = {key: value for key, value in bench.env.items() if not key.startswith(own)}
    result = subprocess.run(
        ["bash", "-ec", command],
        cwd=bench.folder,
        env=env | variables,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, (result.stdout + result.stderr)[-4000:]
    return result.stdout


def test_a_wheel_from_a_git_url_runs_the_rig(bench):
    need_program("git", "git")
    output = shell(
        f"""
        {NEW_ENVIRONMENT}
        env/bin/pip wheel --quiet --no-deps --wheel-dir wheels git+{ROOT.as_uri()}
        env/bin/pip install --quiet --no-compile wheels/*.whl
        env/bin/myoros {RUN}
        env/bin/myoros inspect bag
        """,
        bench,
    )
    assert "4000" in output


def test_colcon_builds_every_package_and_runs_on_the_libraries_of_jazzy(bench):
    need_program("git", "git")
    tools = [it for it in PROJECT["build-system"]["requires"] if not it.startswith("scikit-build")]
    ros = [it for it in PROJECT["project"]["dependencies"] if it.startswith("ros-")]
    jazzy = "numpy==1.26.4 scipy==1.11.4 scikit-learn==1.4.1.post1 jsonschema==4.10.3 typer==0.9.0"
    wanted = [*tools, *ros, *jazzy.split(), "click<8.2", "rich", "colcon-common-extensions"]
    if sys.version_info >= (3, 13):
        pytest.skip("Jazzy's library versions need Python 3.12 or older")
    (bench.folder / "wanted.txt").write_text("\n".join(wanted))
    prefix = str(bench.folder / "env")
    output = shell(
        f"""
        git clone --quiet {ROOT} src
        {NEW_ENVIRONMENT}
        env/bin/pip install --quiet --no-compile -r wanted.txt
        . env/bin/activate
        colcon build --base-paths src --cmake-args -DBUILD_TESTING=OFF \
          -DCMAKE_PROJECT_INCLUDE=$PWD/src/cmake/ros_wheels.cmake
        . install/setup.bash
        myoros run ubhand --duration 1 2>&1
        if myoros {RUN} 2>&1; then exit 1; fi
        """,
        bench,
        AMENT_PREFIX_PATH=prefix,
        CMAKE_PREFIX_PATH=prefix,
    )
    packages = [ElementTree.parse(it).findtext("name") for it in ROOT.glob("*/package.xml")]
    assert f"{len(packages)} packages finished" in output
    assert "Running." in output and "pip install mcap" in output
    install = bench.folder / "install"
    assert (install / "robot_bringup/share/robot_bringup/launch/ubhand.launch.py").is_file()
    assert (install / "grasp_fsm/lib/grasp_fsm/grasp_fsm_node").is_file()
