"""A rig's file → the same chain as pure cores, in the physics twin."""

from collections.abc import Sequence
from typing import Any

from arm_controller.controller import ArmSettings
from emg_driver.sim.wearer import SimulatedWearer
from emg_processing.decoding.drives import NO_DRIVES
from emg_processing.learning.training import train
from emg_runtime.errors import UserError
from emg_runtime.settings import Settings, described_fields, make_settings
from emg_study.grasp_study import GraspStudy
from emg_study.twin.carriers import Arm
from emg_study.twin.grasp_bench import GraspBench
from grasp_fsm.settings import GraspSettings
from robot_bringup.rig import Rig, as_text, load_rig
from robot_bringup.robots import hand_values
from synergy_controller.hand import load_hand


def grasp_studies(names: Sequence[str], method: str, seed: int) -> dict[str, GraspStudy]:
    """One wearer calibrates once, by the paper's protocol, and then works each rig."""
    rigs = {name: load_rig(name) for name in names}
    benches = {name: bench_for(rig) for name, rig in rigs.items()}
    profile = train([SimulatedWearer(f"seed={seed}").perform("meattini")], method)
    if not profile.drives:
        raise UserError(NO_DRIVES)
    return {
        name: GraspStudy(
            benches[name],
            SimulatedWearer(f"seed={seed}"),
            profile,
            _settings(rig, "grasp_fsm", GraspSettings),
        )
        for name, rig in rigs.items()
    }


def bench_for(rig: Rig) -> GraspBench:
    if not {"twin", "grasp_fsm"} <= set(rig.nodes):
        raise UserError(f"The rig {rig.name} has no hand. Use one that extends ubhand or gripper.")
    twin = _parameters(rig, "twin")
    arm = twin.get("arm") and Arm(twin["arm"], _settings(rig, "arm_controller", ArmSettings))
    return GraspBench(load_hand(twin["hand"]), arm or None)


def _parameters(rig: Rig, node: str) -> dict[str, Any]:
    """With each of the rig's arguments at its default."""
    defaults = {f"${name}": as_text(it.get("default", "")) for name, it in rig.arguments.items()}
    defaults |= {
        f"${key}": ",".join(it) for key, it in hand_values({"hand": defaults["$hand"]}).items()
    }
    given = rig.nodes.get(node, {}).get("parameters", {})
    return {key: defaults.get(it, it) if isinstance(it, str) else it for key, it in given.items()}


def _settings(rig: Rig, node: str, kind: type[Settings]) -> Settings:
    names = described_fields(kind)
    given = {key: it for key, it in _parameters(rig, node).items() if key in names and it != ""}
    return make_settings(kind, node, given)
