from launch import LaunchDescription
from robot_bringup.launching import describe_rig


def generate_launch_description() -> LaunchDescription:
    return describe_rig("decode")
