"""The release."""

from importlib.metadata import PackageNotFoundError, version


def installed_version() -> str:
    """pip installs one distribution, and colcon one for each package."""
    try:
        return version("myoros")
    except PackageNotFoundError:
        return version("robot_bringup")
