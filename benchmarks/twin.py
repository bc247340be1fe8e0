"""The physics twin of each hand: grip force against ξ, the paper cup, compliance and speed."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import time

import numpy as np

from emg_study.pick_sequence import LOWER
from emg_study.twin.compliance import compliance_error
from emg_study.twin.objects import TABLE_II
from robot_bringup.rig import load_rig
from robot_bringup.studying import bench_for

# Each rig's grasps for a fist, three fingers and a pinch, and a fingertip.
RIGS = {
    "ubhand": (("power", "tripodal", "ulnar"), "index_distal_phalanx", 0.024),
    "gripper": (("cylindrical", "tripodal", "parallel"), "left_distal_phalanx", 0.06),
}
STIFFNESSES = (0.0, 0.25, 0.5, 0.75, 1.0)


def main() -> None:
    print("All simulated.")
    cup = TABLE_II["paper cup"]
    for name, (grasps, link, length) in RIGS.items():
        rig, forces = load_rig(name), []
        for xi in STIFFNESSES:
            bench = bench_for(rig)
            outcome = bench.attempt(cup, grasps[0], 1, xi, until=LOWER)
            fate = "crushed" if outcome.crushed else "lifted" if outcome.lifted else "dropped"
            forces.append(f"ξ {xi:g}: {bench.touch.grip_force:.1f} N, {fate}")
        print(f"{name}, paper cup at σ 1 (crushed over {cup.crushing_force:g} N):")
        print("  " + "; ".join(forces))
        tip = np.array([0, 0, length])
        worst = max(
            compliance_error(bench.hand, grasp, xi, link, tip)
            for grasp in grasps
            for xi in (0, 0.5, 1)
        )
        print(f"  fingertip compliance differs from J K_J⁻¹ Jᵀ by at most {worst:.1%}")
        selection = dict(zip(("fist", "three_fingers", "pinch"), grasps, strict=True))
        speeds = []
        for item in TABLE_II.values():
            bench, start = bench_for(rig), time.process_time()
            bench.attempt(item, selection[item.gesture], 1, 0.7)
            speeds.append(bench.twin.data.time / (time.process_time() - start))
        print(f"  {min(speeds):.0f} to {max(speeds):.0f} times real time on one core, by object")


if __name__ == "__main__":
    main()
