format: myoros-rig
version: 1
description: A virtual hand on a wrist, for Target Achievement Control and the Motion Test.
extends: base
urdf: $hand
rviz: prosthesis
wearer: {calibration: $calibration, script: axes, method: $method}

arguments:
  hand: {default: ubhand, description: "A shipped hand, or the path of a hand file."}
  method:
    default: proportional:together=3
    description: The decoder to calibrate, if there is no profile.
  calibration: {default: axes, description: The protocol to calibrate with.}
  task: {default: tac, choices: [tac, motion, none], description: "none: move freely."}
  player: {default: "", description: "The name in the report, if there is no wearer."}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes}
  axes:
    run: emg_processing/axes
    decides: true
    parameters:
      follows: [fist, pronation_supination, flexion_extension]
      switches: [fist, pronation_supination, flexion_extension]
  prosthesis:
    run: emg_study/prosthesis
    decides: true
    mount: wrist.urdf
    parameters: {hand: $hand, task: $task, player: $player}
  sim_player:
    run: emg_study/sim_player
    when: {source: sim}
    unless: {task: none}
