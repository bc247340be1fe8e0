format: myoros-rig
version: 1
description: The UB Hand IV, with three grasps and proportional closure and stiffness.
extends: base
urdf: $hand
rviz: ubhand

arguments:
  hand: {default: ubhand, description: "A shipped hand, or the path of a hand file."}
  motors: {default: sim, choices: [sim, twin, dynamixel], description: What follows hand/command.}
  servos: {default: "", description: "For dynamixel: the file from `myoros servos zero`."}
  keep_adapting:
    default: "false"
    choices: ["true", "false"]
    description: Follow slow drift during use, from confident decisions.

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes}
  gesture:
    run: emg_processing/gesture
  drives:
    run: emg_processing/drives
  keep_adapting:
    run: emg_processing/keep_adapting
    unless: {keep_adapting: "false", headless: "true"}
    listener: true
    parameters: {enabled: $keep_adapting}
  grasp_fsm:
    run: grasp_fsm/grasp_fsm
    decides: true
    parameters:
      select: [three_fingers=tripodal, pinch=ulnar, fist=power]
  synergy_controller:
    run: synergy_controller/synergy_controller
    parameters: {hand: $hand, select: $grasp_fsm.select}
  sim_motors:
    run: synergy_controller/sim_motors
    when: {motors: sim}
    parameters: {hand: $hand}
  twin:
    run: emg_study/hand_twin
    when: {motors: twin}
    own_process: true
    mount: stage.urdf
    script: lifts
    parameters: {hand: $hand, select: $grasp_fsm.select}
  servo_driver:
    run: synergy_controller/servo_driver
    when: {motors: dynamixel}
    own_process: true
    parameters: {hand: $hand, servos: $servos, allow_simulated: $allow_simulated}
  grasp_markers:
    run: synergy_controller/grasp_markers
    listener: true
