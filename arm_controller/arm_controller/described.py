"""What every node of an arm must agree on."""

from arm_controller.chain import Chain
from emg_runtime.ros.node import RigNode

JOINTS_STALE_AFTER = 0.25  # Seconds.


def declare_chain(node: RigNode) -> Chain:
    return Chain.load(
        node.setting("urdf", "lwr4", "A shipped arm, or the path of its URDF."),
        node.setting("tip", "", "The link that is steered. Empty: the arm's end."),
    )


def declare_start(node: RigNode) -> list[float]:
    given = node.setting("start", [0.0], "Joint positions at the start. One 0: a bent posture.")
    return [] if given == [0.0] else given
