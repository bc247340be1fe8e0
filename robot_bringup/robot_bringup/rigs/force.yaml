format: myoros-rig
version: 1
description: The gripper. A movement chooses the grasp, then a co-contraction one of three forces.
extends: base
urdf: $hand
rviz: force
wearer: {calibration: noh, script: forces, method: noh, rate: 200, channels: 8}

arguments:
  hand: {default: gripper, description: "A shipped hand, or the path of a hand file."}
  motors: {default: sim, choices: [sim, dynamixel], description: What follows hand/command.}
  servos: {default: "", description: "For dynamixel: the file from `myoros servos zero`."}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes}
  gesture:
    run: emg_processing/force
  force_fsm:
    run: grasp_fsm/force_fsm
    decides: true
    parameters:
      select: [fist=cylindrical, flexion=tripodal, extension=parallel]
  synergy_controller:
    run: synergy_controller/synergy_controller
    parameters: {hand: $hand, select: $force_fsm.select}
  sim_motors:
    run: synergy_controller/sim_motors
    when: {motors: sim}
    parameters: {hand: $hand}
  servo_driver:
    run: synergy_controller/servo_driver
    when: {motors: dynamixel}
    own_process: true
    parameters: {hand: $hand, servos: $servos, allow_simulated: $allow_simulated}
  grasp_markers:
    run: synergy_controller/grasp_markers
    listener: true
