format: myoros-rig
version: 1
description: An arm with a gripper or a hand, steered freely in three dimensions.
extends: hand
rviz: teleop
wearer: {calibration: $calibration, script: rest, method: $method}

arguments:
  hand: {default: jaws}
  motors: {choices: [sim, dynamixel, ros, ability]}
  control: {default: axes, choices: [axes], description: The hand follows the axis fist.}
  urdf: {default: lwr4.urdf, description: "The arm's URDF, or its xacro and NAME:=VALUE arguments."}
  arm:
    default: sim
    choices: [sim, twin, real]
    description: What follows arm/command. twin is physics for arm and hand, with a cube to pick up.
  output:
    default: trajectory
    choices: [trajectory, position, servo]
    description: The controller that a real arm runs.
  arm_namespace: {default: "", description: "Of a real arm's own nodes, such as /lbr."}
  method:
    default: proportional:together=3
    description: The decoder to calibrate, if there is no profile.
  calibration: {default: axes, description: The protocol to calibrate with.}

nodes:
  axes:
    parameters:
      follows: []
      switches: [fist, flexion_extension, radial_ulnar, pronation_supination]
  axes_hand:
    parameters: {follows: [fist]}
  teleop:
    run: arm_controller/teleop
    decides: true
    mount: $urdf
    parameters: {urdf: $urdf, arm: $arm, workspace: [-0.25, 0.25, -0.3, 0.3, -0.11, 0.25]}
  sim_arm:
    run: arm_controller/sim_arm
    when: {arm: sim}
    parameters: {urdf: $urdf}
  sim_motors:
    unless: {arm: twin}
  table_twin:
    run: emg_study/table_twin
    when: {arm: twin}
    own_process: true
    parameters: {urdf: $urdf, hand: $hand, motors: $motors}
  arm_driver:
    run: arm_controller/arm_driver
    when: {arm: real}
    own_process: true
    parameters:
      urdf: $urdf
      output: $output
      arm_namespace: $arm_namespace
      allow_simulated: $allow_simulated
  grasp_markers:
    when: {control: grasps}
