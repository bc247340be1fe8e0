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
  control:
    default: grasps
    choices: [grasps, axes]
    description: axes follows each finger's own axis, or opens and closes in proportion.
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
    when: {control: grasps}
  drives:
    run: emg_processing/drives
    when: {control: grasps}
  keep_adapting:
    run: emg_processing/keep_adapting
    when: {control: grasps}
    unless: {keep_adapting: "false", headless: "true"}
    listener: true
    parameters: {enabled: $keep_adapting}
  grasp_fsm:
    run: grasp_fsm/grasp_fsm
    when: {control: grasps}
    decides: true
    parameters:
      select: [three_fingers=tripodal, pinch=ulnar, fist=power]
  synergy_controller:
    run: synergy_controller/synergy_controller
    when: {control: grasps}
    parameters: {hand: $hand, select: $grasp_fsm.select}
  axes:
    run: emg_processing/axes
    when: {control: axes}
    decides: true
    parameters:
      follows: [thumb, index, middle, ring, little, fist]
      switches: [fist, tripodal, ulnar]
  axes_hand:
    run: synergy_controller/axes_hand
    when: {control: axes}
    decides: true
    parameters: {hand: $hand}
  axes_twin:
    run: emg_study/hand_twin
    when: {motors: twin, control: axes}
    own_process: true
    mount: stage.urdf
    parameters: {hand: $hand}
  sim_motors:
    run: synergy_controller/sim_motors
    when: {motors: sim}
    parameters: {hand: $hand}
  twin:
    run: emg_study/hand_twin
    when: {motors: twin, control: grasps}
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
