"""The one table of topics. Nodes, the recorder and the docs all follow it."""

from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray
from emg_msgs import msg
from geometry_msgs.msg import PoseStamped, TwistStamped
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import Imu, JointState, Joy
from std_msgs.msg import String
from visualization_msgs.msg import MarkerArray

# Reliable and seconds deep: a lost block would change decisions.
STREAM = QoSProfile(depth=500)
# Never latched: a restarted driver would obey an old command.
COMMAND = QoSProfile(depth=1)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# For subscribers that only show a signal, so that they can never slow its publisher.
DISPLAY = QoSProfile(depth=50, reliability=ReliabilityPolicy.BEST_EFFORT)


class Topic(NamedTuple):
    type: type
    qos: QoSProfile
    recorded: bool = True
    # It moves a robot, so whoever obeys it listens to a hidden copy that only its own run has.
    commands: bool = False

    @property
    def latched(self) -> bool:
        return self.qos is LATCHED

    @property
    def deep_qos(self) -> QoSProfile:
        """The same, for an end that must miss no message."""
        own = self.qos
        return QoSProfile(
            depth=STREAM.depth, durability=own.durability, reliability=own.reliability
        )


TOPICS = {
    "emg/raw": Topic(msg.EmgBlock, STREAM),
    "emg/channels": Topic(msg.Channels, LATCHED),
    "emg/targets": Topic(msg.Targets, STREAM),
    "emg/cue": Topic(msg.Cue, STREAM),
    "emg/profile": Topic(msg.ActiveProfile, LATCHED),
    "emg/rms": Topic(msg.ChannelValues, STREAM),
    "emg/features": Topic(msg.Features, STREAM),
    "emg/gesture": Topic(msg.Gesture, STREAM),
    "emg/drives": Topic(msg.Drives, STREAM),
    "emg/quality": Topic(msg.Quality, STREAM),
    "emg/imu": Topic(Imu, STREAM),
    "emg/envelope": Topic(msg.ChannelValues, STREAM),
    "emg/velocity": Topic(msg.Velocity, STREAM),
    "emg/axes": Topic(msg.Axes, STREAM, commands=True),
    "emg/force_level": Topic(msg.ForceLevel, STREAM),
    "emg/burst": Topic(msg.Burst, STREAM),
    "grasp/reference": Topic(msg.GraspReference, STREAM, commands=True),
    "grasp/state": Topic(msg.GraspState, LATCHED),
    "hand/command": Topic(msg.HandCommand, COMMAND, commands=True),
    "hand/servos": Topic(msg.ServoStates, STREAM),
    # Copies of what a driver sent. A recorder on the controller's own topic would pass for the
    # controller, and its bag, when played, would move the robot.
    "hand/sent": Topic(JointState, STREAM),
    "arm/sent": Topic(JointState, STREAM),
    "arm/sent_twist": Topic(TwistStamped, STREAM),
    "arm/twist": Topic(TwistStamped, COMMAND),
    "arm/pose": Topic(PoseStamped, COMMAND),
    "arm/command": Topic(msg.ArmCommand, COMMAND, commands=True),
    "pam/pressure": Topic(msg.Pressure, COMMAND, commands=True),
    "pam/state": Topic(msg.MuscleState, STREAM),
    "study/state": Topic(msg.TaskState, STREAM),
    "study/trial": Topic(msg.Trial, STREAM),
    "study/grasp": Topic(msg.GraspTrial, STREAM),
    "study/posture": Topic(msg.PostureTask, STREAM),
    "study/posture_trial": Topic(msg.PostureTrial, STREAM),
    "study/episode": Topic(msg.Episode, STREAM),
    "twin/state": Topic(msg.TwinState, STREAM),
    "joy": Topic(Joy, STREAM, recorded=False),
    "joint_states": Topic(JointState, STREAM),
    "robot_description": Topic(String, LATCHED),
    "markers": Topic(MarkerArray, STREAM),
    "diagnostics": Topic(DiagnosticArray, STREAM),
    "sim/intent": Topic(msg.Intent, COMMAND),
    "rig/config": Topic(String, LATCHED),
    "rig/labels": Topic(msg.Labels, LATCHED),
    "rig/engagement": Topic(msg.Engagement, STREAM, commands=True),
    # These steer a run. Played back from a bag, they would disturb another.
    "hand/held": Topic(msg.HeldHand, COMMAND, recorded=False, commands=True),
    "grasp/held": Topic(msg.GraspReference, COMMAND, recorded=False, commands=True),
    "rig/recording": Topic(String, LATCHED, recorded=False),
    "rig/ready": Topic(String, LATCHED, recorded=False),
    "rig/state": Topic(msg.RigState, LATCHED, recorded=False),
    "rig/status": Topic(msg.NodeStatus, STREAM, recorded=False),
    "rig/progress": Topic(msg.Progress, STREAM, recorded=False),
}
