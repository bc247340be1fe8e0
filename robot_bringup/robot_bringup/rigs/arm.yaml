format: myoros-rig
version: 1
description: A KUKA LWR 4, or your own arm, steered in a plane to touch eight targets.
extends: base
urdf: $urdf
rviz: arm
wearer:
  {calibration: wrist, script: wrist, method: $method, rate: 2000, channels: 4, profile: optional}

arguments:
  arm:
    default: sim
    choices: [sim, twin, real]
    description: What follows arm/command. twin is physics under Cartesian impedance.
  urdf: {default: lwr4.urdf, description: The arm's URDF file.}
  tip: {default: "", description: "The link that is steered. Empty: the arm's end."}
  plane: {default: "-y,x", description: The base's axes to the wearer's right and forward.}
  output:
    default: trajectory
    choices: [trajectory, position, servo]
    description: The controller that a real arm runs.
  arm_namespace: {default: "", description: "Of a real arm's own nodes, such as /lbr."}
  task: {default: targets, choices: [targets, none], description: "none: steer freely."}
  method: {default: ison, description: "The decoder to calibrate, if there is no profile."}
  stage: {default: learning, choices: [learning, retention], description: The part of the study.}
  player: {default: "", description: "The name in the report. Empty: the namespace."}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes, method: $wearer.method}
  velocity:
    run: emg_processing/velocity
    decides: true
  arm_controller:
    run: arm_controller/arm_controller
    parameters: {arm: $arm, urdf: $urdf, tip: $tip, plane: $plane, speed: 0.2, max_speed: 0.25}
  sim_arm:
    run: arm_controller/sim_arm
    when: {arm: sim}
    parameters: {urdf: $urdf, tip: $tip}
  arm_twin:
    run: emg_study/arm_twin
    when: {arm: twin}
    own_process: true
    parameters: {urdf: $urdf, tip: $tip}
  arm_driver:
    run: arm_controller/arm_driver
    when: {arm: real}
    own_process: true
    parameters:
      urdf: $urdf
      tip: $tip
      output: $output
      arm_namespace: $arm_namespace
      max_speed: $arm_controller.max_speed
      allow_simulated: $allow_simulated
  task:
    run: emg_study/arm_task
    when: {task: targets}
    parameters:
      arm: $arm
      urdf: $urdf
      tip: $tip
      plane: $plane
      stage: $stage
      player: $player
      set_rest: 600.0
  sim_player:
    run: emg_study/sim_player
    when: {source: sim, task: targets}
    parameters: {speed: $arm_controller.speed}
