"""Writes a robot file again, with a lab's own muscle in it."""

from pathlib import Path
from typing import Any

import yaml

from emg_runtime.documents.files import write_atomically
from emg_runtime.errors import UserError
from pam_valve_driver.curve import Curve
from pam_valve_driver.robot import KIND, VERSION, MuscleRobot, build_robot, read_robot_file


def write_with_curve(name: str, curve: Curve, output: Path) -> tuple[MuscleRobot, float]:
    """The new robot, and the factor by which its targets had to shrink to be within reach."""
    path, file = read_robot_file(name)
    old, scale = build_robot(path, file), 1.0
    file["urdf"] = str(old.urdf.resolve())
    file["curve"] = {"coefficients": list(curve.coefficients), "highest": curve.highest}
    file["max_pressure"] = limit = min(old.max_pressure, curve.highest)
    try:
        robot = build_robot(output, file)
    except UserError:
        scale = min(float(curve.contraction(limit) / old.curve.contraction(old.max_pressure)), 1)
        _shrink(file, scale)
        robot = build_robot(output, file)
    document = {"format": f"myoros-{KIND}", "version": VERSION} | file
    with write_atomically(output, "w") as text:
        yaml.safe_dump(document, text, sort_keys=False, default_flow_style=None)
    return robot, scale


def _shrink(file: dict[str, Any], scale: float) -> None:
    for joint in file["joints"].values():
        if "contraction" in joint:
            joint["contraction"] = round(scale * joint["contraction"], 5)
    for target in file["targets"].values():
        if "position" in target:
            target["position"] = [round(scale * it, 5) for it in target["position"]]
