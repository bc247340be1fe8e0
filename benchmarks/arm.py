"""How closely the simulated LWR 4 and its twin follow a velocity, a plane and a spring."""

import time

import numpy as np

from arm_controller.chain import Chain, urdf_path
from arm_controller.controller import ArmController
from arm_controller.poses import length, pose_error
from emg_study.twin.arm import ArmTwin, Impedance

STEP = 0.01
CHAIN = Chain.load("lwr4")


def pair() -> tuple[ArmController, ArmTwin]:
    joints = CHAIN.posture()
    return ArmController(CHAIN, joints), ArmTwin(urdf_path("lwr4"), CHAIN, joints, Impedance())


def drive(arm: ArmController, twin: ArmTwin, velocity: np.ndarray, seconds: float) -> np.ndarray:
    """The tool's place at each step, as (steps, controller or twin, 3)."""
    places = []
    for _ in range(round(seconds / STEP)):
        goal = arm.follow_velocity(velocity, STEP)
        joints = goal, twin.advance(goal, arm.velocity, STEP)
        places.append([CHAIN.forward(each)[:3, 3] for each in joints])
    return np.array(places)


def main() -> None:
    errors = []
    for speed in (0.02, 0.1, 0.2):
        for angle in np.arange(8) * np.pi / 4:
            velocity = speed * np.array([np.cos(angle), np.sin(angle), 0])
            places = drive(*pair(), velocity, 0.5)[30:]
            misses = np.diff(places, axis=0) / STEP - velocity
            errors.append(np.linalg.norm(misses, axis=2).max(axis=0) / speed)
    arm, twin = pair()
    height, began = arm.pose[2, 3], time.process_time()
    velocities = np.random.default_rng(0).normal(0, 0.3, (120, 3))
    places = np.concatenate([drive(arm, twin, velocity, 0.5) for velocity in velocities])
    pace = len(places) * STEP / (time.process_time() - began)
    off_plane = np.abs(places[:, :, 2] - height).max(axis=0)
    for name, error, off in zip(("controller", "twin"), np.max(errors, 0), off_plane, strict=True):
        print(f"{name}: worst velocity error {error:.2%}, worst {1e3 * off:.2f} mm off the plane")
    arm, twin = pair()
    twin.wrench[:3] = force = np.array([12.0, -8.0, 6.0])
    yielded = pose_error(CHAIN.forward(twin.advance(arm.joints, arm.velocity, 2.0)), arm.pose)[:3]
    error = length(yielded * Impedance().stiffness - force) / length(force)
    print(f"twin: yields within {error:.2%} of F / K; with the controller, {pace:.1f} × real time")


if __name__ == "__main__":
    main()
