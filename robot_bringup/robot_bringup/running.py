"""Starts a plan with no ROS installation: the signal path here, the rest in child processes."""

import os
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rclpy.parameter import Parameter

from emg_runtime.errors import UserError
from emg_runtime.ros import runner
from robot_bringup.plan import Plan
from robot_bringup.processes import Children
from robot_bringup.terminal import Terminal


def run_plan(plan: Plan, namespace: str = "", separate: bool = False) -> int:
    if not re.fullmatch(r"/?|/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", namespace, re.ASCII):
        raise UserError(
            f"{namespace!r} is no ROS namespace. Use letters, digits and _, as in left."
        )
    with runner.claim_namespace(namespace):
        return _run(plan, namespace, separate)


def _run(plan: Plan, namespace: str, separate: bool) -> int:
    os.environ[runner.DISCOVERY] = plan.discovery
    runner.configure_dds()
    os.environ.setdefault("RCUTILS_CONSOLE_OUTPUT_FORMAT", "{name}: {message}")
    # A launch file leaves robot_description to robot_state_publisher.
    specs = [
        replace(spec, parameters=spec.parameters | {"urdf": plan.urdf})
        if spec.name == "supervisor"
        else spec
        for spec in plan.nodes
    ]
    apart = [it for it in specs if it.own_process or (separate and it.name != "supervisor")]
    children = Children(apart, namespace)

    def nodes() -> Iterator[Any]:
        run = [Parameter("run", value=plan.run_id)]
        yield Terminal(children, namespace=namespace, parameter_overrides=run, enable_rosout=False)
        yield from (spec.create(namespace) for spec in specs if spec not in apart)

    try:
        return runner.run(nodes, ["--ros-args", "--disable-external-lib-logs"], children.wait)
    finally:
        children.wait()  # Also if ROS could not start.
