"""Whether the libraries are there, and whether two ROS nodes can hear each other."""

import os
import platform
import time
from collections.abc import Iterator
from contextlib import ExitStack
from importlib import import_module
from importlib.util import find_spec

from emg_runtime.errors import UserError, install_advice, require
from robot_bringup.checkup import Finding

_NEEDED = {
    "numpy": "numpy",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
    "yaml": "pyyaml",
    "jsonschema": "jsonschema",
}
# Each module, its package, and what cannot be done without it.
_OPTIONAL = [
    ("serial", "pyserial", "serial ports"),
    ("mcap", "mcap", "recording"),
    ("rosbags", "rosbags", "reading bags"),
    ("charset_normalizer", "charset-normalizer", "text files"),
    ("edfio", "edfio", "EDF and BDF files"),
    ("c3d", "c3d", "C3D files"),
    ("pyxdf", "pyxdf", "XDF files"),
    ("h5py", "h5py", "MAT 7.3 and HDF5 files"),
    ("wfdb", "myoros[formats]", "WFDB records"),
    ("openpyxl", "myoros[formats]", "workbooks"),
    ("pyarrow", "myoros[formats]", "Parquet files"),
    ("onnxruntime", "myoros[custom]", "models of your own"),
    ("xacro", "xacro", "xacro descriptions"),
    ("trimesh", "trimesh", "robots with meshes"),
    ("collada", "pycollada", "DAE meshes"),
    ("nicegui", "nicegui", "the dashboard"),
    ("matplotlib", "matplotlib", "reports"),
    ("dynamixel_sdk", "dynamixel-sdk", "Dynamixel servos"),
    ("mujoco", "mujoco", "the physics twin"),
    ("bleak", "bleak", "a Myo without its dongle"),
    ("brainflow", "brainflow", "brainflow: sources"),
    ("pylsl", "pylsl", "lsl: sources"),
    ("nidaqmx", "nidaqmx", "nidaq: sources"),
]
_READERS = ("mcap", "rosbags", "edfio", "c3d", "pyxdf", "h5py", "wfdb", "openpyxl", "pyarrow")
_DISCOVERY_SECONDS = 15.0


def check_installation() -> Iterator[Finding]:
    versions = [f"Python {platform.python_version()}"]
    for module, package in _NEEDED.items():
        try:
            library = require(module, "myoros", package)
        except UserError as error:
            yield False, str(error)
        else:
            if module in ("numpy", "scipy", "sklearn"):
                versions.append(f"{package} {library.__version__}")
    yield True, f"{', '.join(versions)}."
    for module, package, purpose in _OPTIONAL:
        if not find_spec(module):
            advice = install_advice(package)
            yield None, f"Not installed: {module}. For {purpose}, {advice[0].lower()}{advice[1:]}"
        elif module in _READERS:  # One that was built for another numpy is found, yet fails.
            try:
                import_module(module)
            except Exception as error:
                yield False, f"{module} is broken ({error}). {install_advice(package)}"
    yield _check_ros()


def _check_ros() -> Finding:
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not domain.isdecimal() or int(domain) > 232:
        return (
            False,
            f"ROS_DOMAIN_ID is {domain!r}, but must be from 0 to 232. Correct or unset it.",
        )
    try:
        heard = _exchange_a_message()
    except ImportError as error:
        return False, (
            f"ROS cannot be loaded ({error}). In a colcon workspace, build it and source "
            "install/setup.bash; otherwise install myoros again with pip."
        )
    except RuntimeError as error:
        return False, f"ROS cannot start a node ({error}). Check RMW_IMPLEMENTATION."
    scope = os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"]
    if heard:
        return True, f"Two ROS nodes hear each other (domain {domain}, discovery range {scope})."
    return False, (
        f"Two ROS nodes did not find each other (discovery range {scope}). "
        "Bring loopback up (`sudo ip link set lo up`), and let "
        "UDP through the firewall on it."
    )


def _exchange_a_message() -> bool:
    """Between two contexts, so that it takes real discovery and the generated messages."""
    import rclpy
    from emg_msgs.msg import EmgBlock
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.signals import SignalHandlerOptions

    from emg_runtime.ros.runner import configure_dds

    configure_dds()
    topic, heard, nodes = f"_doctor_{os.getpid()}", [], []
    with ExitStack() as held:
        for name in ("doctor_talker", "doctor_listener"):
            context = rclpy.Context()
            rclpy.init(args=[], context=context, signal_handler_options=SignalHandlerOptions.NO)
            held.callback(rclpy.shutdown, context=context)
            nodes.append(rclpy.create_node(name, context=context))
            held.callback(nodes[-1].destroy_node)
        publisher = nodes[0].create_publisher(EmgBlock, topic, 1)
        nodes[1].create_subscription(EmgBlock, topic, lambda message: heard.append(message), 1)
        executor = SingleThreadedExecutor(context=context)
        held.callback(executor.shutdown)
        executor.add_node(nodes[1])
        deadline = time.monotonic() + _DISCOVERY_SECONDS
        while not heard and time.monotonic() < deadline:
            publisher.publish(EmgBlock())
            executor.spin_once(timeout_sec=0.05)
    return bool(heard)
