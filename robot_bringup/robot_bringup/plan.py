"""A rig and its arguments → the nodes to start. `myoros run` and the launch files share it."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from emg_driver.bag.writer import check_new_bag
from emg_runtime.errors import UserError
from emg_runtime.parameters import convert
from robot_bringup.keeping import bag_for, direct_tasks
from robot_bringup.node_spec import NodeSpec
from robot_bringup.rig import Rig, as_text
from robot_bringup.robots import hand_values, plain_urdf, stand_markers
from robot_bringup.wearer import prepare_wearer
from synergy_controller.mounting import mount


@dataclass(frozen=True)
class Plan:
    run_id: str
    nodes: list[NodeSpec]
    urdf: str  # A path. Empty if the rig has no robot.
    discovery: str


def parse_settings(items: Sequence[str]) -> dict[str, str]:
    """From NAME=VALUE, where a name is a rig's argument or NODE.PARAMETER."""
    if wrong := [item for item in items if "=" not in item]:
        raise UserError(f"--set got {wrong[0]!r}. Write ARGUMENT=VALUE or NODE.PARAMETER=VALUE.")
    return {name.strip(): value for name, _, value in (item.partition("=") for item in items)}


def parameters_for(node: str, given: Mapping[str, Any]) -> dict[str, Any]:
    prefix = f"{node}."
    return {key.removeprefix(prefix): it for key, it in given.items() if key.startswith(prefix)}


def make_plan(
    rig: Rig, given: Mapping[str, str], scratch: Path, tell: Callable[[str], None] = print
) -> Plan:
    """Check everything that can be checked before a start. `scratch` must outlive the run."""
    arguments = _arguments(rig, given)
    chosen = {name: node for name, node in rig.nodes.items() if _included(name, node, arguments)}
    asked_for = arguments["record"]
    arguments["record"] = bag_for(rig.name, chosen, arguments, given, tell)
    chosen = {name: node for name, node in rig.nodes.items() if _included(name, node, arguments)}
    if absent := {key.partition(".")[0] for key in given if "." in key} - set(chosen):
        raise UserError(f"This run has no node {min(absent)!r}. It has: {', '.join(chosen)}.")
    if arguments["record"]:
        check_new_bag(Path(arguments["record"]).expanduser())
    defaults = {key: _fill(it, arguments) for key, it in rig.wearer.items()}
    for node in chosen.values():
        defaults["script"] = node.get("script", defaults["script"])
    readers = [it.get("parameters", {}) for it in chosen.values()]
    needs_profile = any("$profile" in it.values() and not it.get("method") for it in readers)
    needs_profile |= defaults.get("profile") == "optional"  # The simulated wearer still gets one.
    wearer = prepare_wearer(defaults, arguments, needs_profile, scratch, tell)
    values: dict[str, Any] = {**arguments, **wearer.arguments, "rig": rig.name}
    values |= hand_values(arguments)
    values |= {f"wearer.{key}": it for key, it in defaults.items()}
    recorded = (
        wearer.recorded.get("parameters", {}) if wearer.recorded.get("rig") == rig.name else {}
    )
    parameters: dict[str, dict[str, Any]] = {}
    for name, node in chosen.items():
        own = {key: _fill(it, values) for key, it in node.get("parameters", {}).items()}
        own |= (recorded.get(name, {}) if node.get("decides") else {}) | parameters_for(name, given)
        parameters[name] = {key: it for key, it in own.items() if it not in ("", [])}
        values |= {f"{name}.{key}": it for key, it in own.items()}
    direct_tasks(chosen, parameters, arguments, asked_for, bool(wearer.events))
    config = json.dumps({"version": 1, "rig": rig.name, "parameters": parameters})
    parameters["supervisor"] |= {
        "nodes": [name for name, node in chosen.items() if node.get("awaited", True)],
        "config": config,
    }
    if listeners := [name for name, node in chosen.items() if node.get("listener")]:
        parameters["supervisor"]["listeners"] = listeners
    run_id = f"run-{time.time_ns()}"
    shared: dict[str, Any] = {"run": run_id} | ({"replays": wearer.events} if wearer.events else {})
    if _is_unpaced(parameters.get("source", {})):
        shared["unpaced"] = True
    nodes = [
        NodeSpec(
            name,
            node["run"],
            parameters[name] | shared,
            _own_process(name, node, arguments),
            node.get("listener", False),
        )
        for name, node in chosen.items()
    ]
    urdf = plain_urdf(_fill(rig.urdf, values), tell)
    if carriers := [_fill(node["mount"], values) for node in chosen.values() if "mount" in node]:
        mounted = scratch / "mounted.urdf"
        arm = plain_urdf(carriers[-1], tell)
        mounted.write_text(mount(Path(arm), Path(urdf)), encoding="utf-8")
        urdf = str(mounted)
    stand_markers(nodes, urdf)
    return Plan(run_id, nodes, urdf, arguments.get("discovery", ""))


def _is_unpaced(source: Mapping[str, Any]) -> bool:
    """A device keeps its own time, whatever the speed."""
    made = str(source.get("source", "sim")).partition(":")[0] in ("sim", "replay")
    return made and not convert("speed", source.get("speed", 1.0), 1.0)


def _arguments(rig: Rig, given: Mapping[str, str]) -> dict[str, str]:
    if unknown := [key for key in given if "." not in key and key not in rig.arguments]:
        raise UserError(
            f"The rig {rig.name} has no argument {unknown[0]!r}. It has: "
            f"{', '.join(rig.arguments)}. For a node's parameter, write NODE.PARAMETER."
        )
    return {
        name: convert(
            name,
            as_text(given.get(name, about.get("default", ""))),
            "",
            choices=[as_text(choice) for choice in about.get("choices", [])],
        )
        for name, about in rig.arguments.items()
    }


def _included(name: str, node: dict[str, Any], arguments: dict[str, str]) -> bool:
    def matches(conditions: dict[str, Any]) -> list[bool]:
        if unknown := set(conditions) - set(arguments):
            raise UserError(f"The node {name} depends on {min(unknown)!r}, which is no argument.")
        # `source: sim` also matches sim:seed=3.
        kinds = arguments | {"source": arguments["source"].partition(":")[0]}
        return [as_text(it) in (arguments[key], kinds[key]) for key, it in conditions.items()]

    unless = matches(node.get("unless", {}))
    return all(matches(node.get("when", {}))) and not (unless and all(unless))


def _own_process(name: str, node: dict[str, Any], arguments: dict[str, str]) -> bool:
    own = node.get("own_process", False)
    return _included(name, {"when": own}, arguments) if isinstance(own, dict) else own


def _fill(value: Any, values: dict[str, Any]) -> Any:
    """$name is an argument; $node.parameter is a parameter of a node further up."""
    if not (isinstance(value, str) and value.startswith("$")):
        return value
    if value[1:] not in values:
        raise UserError(f"The rig file uses {value}, which is not defined. Correct the name.")
    return values[value[1:]]
