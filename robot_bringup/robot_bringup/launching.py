"""Turns a rig into a launch description, with each node in its own process."""

import atexit
import os
import shlex
import shutil
import tempfile
from pathlib import Path
from typing import Any

import yaml
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.logging import get_logger
from launch_ros.actions import Node

from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import BAD_INPUT
from emg_runtime.ros.runner import DISCOVERY, claim_namespace, configure_dds
from launch import LaunchDescription
from robot_bringup.node_spec import NodeSpec, uniform
from robot_bringup.plan import make_plan, parse_settings
from robot_bringup.rig import Rig, as_text, load_rig

_FLAG = ["true", "false"]
_LAUNCH_ONLY: dict[str, dict[str, Any]] = {
    "rviz": {"default": "true", "choices": _FLAG, "description": "Start rviz, unless headless."},
    "namespace": {"description": "Lets two rigs run side by side."},
    "set": {"description": "Node parameters, as 'NODE.PARAMETER=VALUE …'."},
}
_OWN_TF = [("/tf", "tf"), ("/tf_static", "tf_static")]


def describe_rig(name: str) -> LaunchDescription:
    rig = load_rig(name)
    declared = [
        DeclareLaunchArgument(
            argument,
            default_value=as_text(about.get("default", "")),
            description=about.get("description"),
            choices=[as_text(choice) for choice in about.get("choices", [])] or None,
        )
        for argument, about in (rig.arguments | _LAUNCH_ONLY).items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=_start, args=[rig])])


def _start(context: Any, rig: Rig) -> list[Any]:
    chosen = context.launch_configurations
    given = {name: chosen[name] for name in rig.arguments}
    given |= parse_settings(shlex.split(chosen["set"]))
    scratch = tempfile.mkdtemp(prefix="myoros-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    atexit.register(claim_namespace(chosen["namespace"]).close)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    plan = make_plan(rig, given, Path(scratch), get_logger("myoros").info)
    os.environ[DISCOVERY] = plan.discovery
    configure_dds()
    common = {"namespace": chosen["namespace"] or None, "output": "screen"}
    actions = [_node(spec, Path(scratch), common) for spec in plan.nodes]
    if plan.urdf:
        text = Path(plan.urdf).read_text(encoding="utf-8")
        # At its usual 20 Hz, it drops each state that comes a little early.
        values = {"robot_description": text, "publish_frequency": 1000.0}
        parameters = [_parameter_file(Path(scratch, "robot_state_publisher.yaml"), values)]
        actions += _viewer("robot_state_publisher", parameters=parameters, **common)
    if rig.rviz and chosen["rviz"] == "true" and chosen["headless"] == "false":
        shipped = Path(__file__).parent / "rviz" / f"{rig.rviz}.rviz"
        path = rig.rviz if Path(rig.rviz).suffix else str(shipped)
        own_frame = plan.urdf and not Path(rig.rviz).suffix
        frame = ["-f", Robot.load(Path(plan.urdf)).root] if own_frame else []
        actions += _viewer("rviz2", arguments=["-d", path, *frame], **common)
    return actions


def _parameter_file(path: Path, values: dict[str, Any]) -> str:
    """Text is quoted. launch_ros would leave y and 08 bare, and rcl read them as true and 8."""

    class Dumper(yaml.SafeDumper):
        pass

    Dumper.add_representer(
        str, lambda it, text: it.represent_scalar("tag:yaml.org,2002:str", text, '"')
    )
    document = {"/**": {"ros__parameters": values}}
    path.write_text(yaml.dump(document, Dumper=Dumper, allow_unicode=True), encoding="utf-8")
    return str(path)


def _node(spec: NodeSpec, scratch: Path, common: dict[str, Any]) -> Node:
    def on_exit(event: Any, context: Any) -> Shutdown | None:
        essential = not spec.listener or event.returncode == BAD_INPUT
        return (
            Shutdown(reason=f"{spec.name} ended") if essential and not context.is_shutdown else None
        )

    values = {
        key: uniform(value) if isinstance(value, list) else as_text(value)
        for key, value in spec.parameters.items()
    }
    return Node(
        package=spec.package,
        executable=spec.executable,
        name=spec.name,
        parameters=[_parameter_file(scratch / f"node_{spec.name}.yaml", values)],
        on_exit=on_exit,
        sigterm_timeout="15",  # On a busy machine, a safe end can take longer than the usual 5 s.
        **common,
    )


def _viewer(package: str, **options: Any) -> list[Node]:
    """The rig runs without these, so one that is missing is only a warning."""
    from ament_index_python import get_packages_with_prefixes

    if package not in get_packages_with_prefixes():
        get_logger("myoros").warning(f"{package} is not installed, so rviz will show no robot.")
        return []
    return [Node(package=package, executable=package, remappings=_OWN_TF, **options)]
