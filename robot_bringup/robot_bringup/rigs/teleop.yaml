format: myoros-rig
version: 1
description: A simulated arm with a gripper, steered freely in three dimensions.
extends: base
urdf: jaws.urdf
rviz: teleop
wearer: {calibration: $calibration, script: rest, method: $method}

arguments:
  arm: {default: sim, choices: [sim, twin], description: "twin is physics, with a cube to pick up."}
  urdf: {default: lwr4.urdf, description: The arm's URDF file.}
  method:
    default: proportional:together=3
    description: The decoder to calibrate, if there is no profile.
  calibration: {default: axes, description: The protocol to calibrate with.}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes}
  axes:
    run: emg_processing/axes
    decides: true
    parameters:
      switches: [fist, flexion_extension, radial_ulnar, pronation_supination]
  teleop:
    run: arm_controller/teleop
    decides: true
    parameters: {urdf: $urdf, workspace: [-0.25, 0.25, -0.3, 0.3, -0.11, 0.25]}
  teleop_arm:
    run: emg_study/teleop_arm
    own_process: true
    mount: $urdf
    parameters: {urdf: $urdf, arm: $arm}
