"""The Python API of myoros. It imports no ROS. examples/tour.py shows it in use."""

from emg_driver.formats import ReadOptions, read_recording
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.adaptation import adapt, adapt_to_donors, gather_donors
from emg_processing.decoding.pipeline import Pipeline
from emg_processing.learning.evaluation import evaluate
from emg_processing.learning.training import train
from emg_processing.profile import Profile
from emg_runtime.errors import UserError
from emg_runtime.recording import Recording
from emg_runtime.samples import Block, Cue, Stream
from grasp_fsm.settings import GraspSettings
from robot_bringup.decoding import decode

__all__ = [
    "Block",
    "Cue",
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
    "decode",
    "evaluate",
    "gather_donors",
    "read_recording",
    "train",
]
