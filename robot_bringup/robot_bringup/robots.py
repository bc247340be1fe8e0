"""What a planned run takes from its robots' files."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from emg_runtime.documents.description import Description, describe_named, split_arguments
from emg_runtime.documents.files import robot_file
from emg_runtime.documents.schema import read_yaml
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from robot_bringup.node_spec import NodeSpec
from synergy_controller.hand import description_of, load_hand


def hand_values(arguments: Mapping[str, str]) -> dict[str, list[str]]:
    """`$hand.select`: a GESTURE=GRASP for each grasp of the rig's hand."""
    if not arguments.get("hand"):
        return {}
    selection = load_hand(arguments["hand"]).selection
    return {"hand.select": [f"{gesture}={grasp}" for gesture, grasp in selection.items()]}


def plain_urdf(name: str, tell: Callable[[str], None]) -> str:
    """A rig names a description, or a robot whose own file names one."""
    if not name:
        return ""
    description = _described(name)
    if description.warning:
        tell(description.warning)
    return str(description.urdf)


def stand_markers(nodes: Sequence[NodeSpec], urdf: str) -> None:
    """The signs beside a robot stand in its root link, whatever that is called."""
    for node in nodes:
        if urdf and node.run in (
            "synergy_controller/grasp_markers",
            "pam_valve_driver/muscle_markers",
        ):
            node.parameters.setdefault("frame", Robot.load(Path(urdf)).root)


def _described(name: str) -> Description:
    if Path(split_arguments(name)[0]).suffix.lower() in (".urdf", ".xacro", ".xml"):
        return describe_named(name)
    try:
        path = robot_file(name, ".yaml")
    except UserError:
        return describe_named(name)
    robot = read_yaml(path, "robot")
    if not isinstance(robot, dict) or not isinstance(robot.get("urdf"), str):
        raise UserError(f"{path} is no robot file: it names no `urdf`.")
    return description_of(path, robot)
