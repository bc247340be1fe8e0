"""The Python API of myoros. It imports no ROS. examples/tour.py shows it in use."""

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.adaptation import adapt, adapt_to_donors, gather_donors
from emg_processing.comparing.result import Comparison
from emg_processing.decoding.pipeline import Pipeline
from emg_processing.dsp.library import extract
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue, Stream
from grasp_fsm.settings import GraspSettings
from myoros.notebook import compare, custom, decode, evaluate, features, train
from myoros.results import Decoded, Evaluation
from myoros.streaming import live
from robot_bringup.version import installed_version

__version__ = installed_version()

__all__ = [
    "Block",
    "Comparison",
    "Cue",
    "Decoded",
    "Evaluation",
    "GraspSettings",
    "Pipeline",
    "Profile",
    "ReadOptions",
    "Recording",
    "SimulatedWearer",
    "Stream",
    "UserError",
    "adapt",
    "adapt_to_donors",
    "compare",
    "custom",
    "decode",
    "evaluate",
    "extract",
    "features",
    "gather_donors",
    "live",
    "read_recording",
    "train",
]
