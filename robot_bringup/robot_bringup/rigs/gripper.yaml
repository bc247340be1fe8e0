format: myoros-rig
version: 1
description: The three-finger gripper, on an arm that fetches, lifts, carries and returns.
extends: hand
rviz: gripper
wearer: {script: lifts}

arguments:
  hand: {default: gripper}
  urdf: {default: lwr4.urdf, description: "The arm's URDF, or its xacro and NAME:=VALUE arguments."}
  workspace:
    default: "-0.2,0.1,-0.6,0.1,-0.2,0.3"
    description: Lowest and highest x, y and z of the flange, in metres from where it starts.
  arm: {default: sim, choices: [sim, real], description: What follows arm/command.}
  output:
    default: trajectory
    choices: [trajectory, position, servo]
    description: The controller that a real arm runs.
  arm_namespace: {default: "", description: "Of a real arm's own nodes, such as /lbr."}

nodes:
  arm_controller:
    run: arm_controller/arm_controller
    mount: $urdf
    parameters:
      urdf: $urdf
      arm: $arm
      signal: grasp
      max_speed: 0.45
      max_turn_speed: 1.5
      workspace: $workspace
  sim_arm:
    run: arm_controller/sim_arm
    when: {arm: sim}
    parameters: {urdf: $urdf}
  arm_driver:
    run: arm_controller/arm_driver
    when: {arm: real}
    own_process: true
    parameters:
      urdf: $urdf
      output: $output
      arm_namespace: $arm_namespace
      max_speed: $arm_controller.max_speed
      allow_simulated: $allow_simulated
  pick_sequence:
    run: emg_study/pick_sequence
    own_process: {arm: real}  # Planning from where it stands would hold up the signal.
    parameters: {hand: $hand, arm: $urdf, workspace: $arm_controller.workspace}
  twin:
    mount: $urdf
    parameters: {arm: $urdf, workspace: $workspace}
  grasp_markers:
    parameters: {offset: 0.4}
