"""The two ways to install, each from the committed tree and in a new environment.

These import nothing of the project, so that they can run while it is still being installed.
"""

import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from xml.etree import ElementTree

import pytest

pytestmark = [
    pytest.mark.install,
    pytest.mark.timeout(900),
    pytest.mark.skipif(
        not (shutil.which("git") or os.environ.get("MYOROS_REQUIRE_PROGRAMS")),
        reason="git is missing: apt-get install git",
    ),
]
ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())
NEW_ENVIRONMENT = f"{sys.executable} -m venv --without-pip env"
# Installing a pip in each new environment would take as long as the ROS wheels do.
PIP = f"{sys.executable} -m pip --python env --quiet"
RUN = "run ubhand --headless --duration 4 --speed 0 --record bag"


def shell(command, folder, **variables):
    # Without what this environment's own ROS wheels have set.
    own = ("_ROS_WHEELS", "LD_LIBRARY_PATH", "AMENT_", "PYTHONPATH", "CMAKE_PREFIX")
    env = {key: value for key, value in os.environ.items() if not key.startswith(own)}
    result = subprocess.run(
        ["bash", "-ec", command],
        cwd=folder,
        env=env | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"} | variables,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, (result.stdout + result.stderr)[-4000:]
    return result.stdout


def test_a_wheel_from_a_git_url_runs_the_rig(tmp_path):
    output = shell(
        f"""
        {NEW_ENVIRONMENT}
        {PIP} wheel --no-deps --wheel-dir wheels git+{ROOT.as_uri()}
        {PIP} install --no-compile wheels/*.whl
        env/bin/myoros {RUN}
        env/bin/myoros inspect bag
        """,
        tmp_path,
        ROS_DOMAIN_ID="18",  # The other tests' domains begin at 20.
    )
    assert "4000" in output


def test_colcon_builds_every_package_and_runs_on_the_libraries_of_jazzy(tmp_path):
    tools = [it for it in PROJECT["build-system"]["requires"] if not it.startswith("scikit-build")]
    ros = [it for it in PROJECT["project"]["dependencies"] if it.startswith("ros-")]
    jazzy = "numpy==1.26.4 scipy==1.11.4 scikit-learn==1.4.1.post1 jsonschema==4.10.3 typer==0.9.0"
    wanted = [*tools, *ros, *jazzy.split(), "click<8.2", "rich", "colcon-common-extensions"]
    # The rest of what rosdep brings.
    wanted += [
        "h5py==3.10.0",
        "matplotlib==3.6.3",
        "charset-normalizer==3.3.2",
        "pyserial==3.5",
        "xacro",
    ]
    if sys.version_info >= (3, 13):
        pytest.skip("Jazzy's library versions need Python 3.12 or older")
    (tmp_path / "wanted.txt").write_text("\n".join(wanted))
    prefix = str(tmp_path / "env")
    output = shell(
        f"""
        git clone --quiet {ROOT} src
        {NEW_ENVIRONMENT}
        {PIP} install --no-compile -r wanted.txt
        . env/bin/activate
        python -m colcon build --base-paths src --cmake-args -DBUILD_TESTING=OFF \
          -DCMAKE_PROJECT_INCLUDE=$PWD/src/cmake/ros_wheels.cmake
        . install/setup.bash
        myoros run ubhand --duration 1 2>&1
        if myoros {RUN} 2>&1; then exit 1; fi
        {PIP} install --no-compile -r src/requirements-ros.txt
        python -c "import numpy, scipy.signal; print('kept', numpy.__version__, scipy.__version__)"
        myoros {RUN}
        myoros inspect bag
        python src/test/install/write_formats.py
        for file in a.edf a.c3d a.xdf a.mat a.hea a.xlsx a.parquet; do myoros inspect $file; done
        myoros run ubhand --port 0 > rig.log 2>&1 &
        trap "kill $!" EXIT
        until grep -q Dashboard: rig.log; do kill -0 $!; sleep 0.2; done
        python -c "import sys, urllib.request as it; print(it.urlopen(sys.argv[1]).read())" \
          $(grep -o 'http://127[^ ]*' rig.log) | grep -o 'myoros</title>'
        """,
        tmp_path,
        ROS_DOMAIN_ID="19",
        AMENT_PREFIX_PATH=prefix,
        CMAKE_PREFIX_PATH=prefix,
    )
    packages = [ElementTree.parse(it).findtext("name") for it in ROOT.glob("*/package.xml")]
    assert f"{len(packages)} packages finished" in output
    assert "Running." in output and "pip install mcap" in output
    assert "kept 1.26.4 1.11.4" in output and "4000" in output and "myoros</title>" in output
    assert output.count("2000") >= 7
    install = tmp_path / "install"
    assert (install / "robot_bringup/share/robot_bringup/launch/ubhand.launch.py").is_file()
    assert (install / "grasp_fsm/lib/grasp_fsm/grasp_fsm_node").is_file()
