import fcntl
import os
import tempfile
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"

import pytest
from hypothesis import HealthCheck, settings

from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.learning.training import train
from emg_runtime.ros import garbage
from harness import Bench

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("first"))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_protocol(item):
    """Workers share the machine, except with a test marked `alone`. Waiting uses no timeout."""
    folder = Path(tempfile.gettempdir())
    gate, room = (folder / f"myoros-{it}-{os.getuid()}.lock" for it in ("gate", "room"))
    with room.open("w") as inside:
        with gate.open("w") as queue:  # Nobody overtakes a test that waits to be alone.
            fcntl.flock(queue, fcntl.LOCK_EX)
            alone = item.get_closest_marker("alone")
            fcntl.flock(inside, fcntl.LOCK_EX if alone else fcntl.LOCK_SH)
        return (yield)


def pytest_collection_finish():
    """A search through every library would stall the emulators, which run in this process."""
    garbage.collect_briefly()


@pytest.fixture(scope="session")
def calibration():
    return SimulatedWearer().perform("meattini")


@pytest.fixture(scope="session")
def performance():
    """The simulated wearer going through the three grasps."""
    return SimulatedWearer().perform("grasps", take=2)


@pytest.fixture(scope="session")
def profile(calibration):
    return train([calibration])


@pytest.fixture(scope="session")
def quick():
    """A profile of the dashboard's usual calibration."""
    return train([SimulatedWearer().perform("quick")])


@pytest.fixture(scope="session")
def profile_path(profile, tmp_path_factory):
    path = tmp_path_factory.mktemp("profile") / "simulated.profile"
    profile.save(path)
    return path


@pytest.fixture
def bench(tmp_path):
    """A ROS domain of this test's own, in which to run rigs and listen to them."""
    with Bench(tmp_path) as bench:
        yield bench
