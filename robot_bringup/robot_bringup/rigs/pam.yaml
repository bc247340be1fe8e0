format: myoros-rig
version: 1
description: One McKibben muscle, which three finger gestures on one channel set to three lengths.
extends: base
urdf: $robot
rviz: pam
wearer: {source: sim_bursts, calibration: mbes, script: bursts, method: $method}

arguments:
  robot: {default: pam, description: "A shipped robot, or the path of a robot file."}
  method:
    default: bursts
    choices: [bursts, mbes]
    description: What the dashboard's calibration trains. With no profile, mbes decodes for simulated muscles.
  valves: {default: sim, description: "sim, or the serial port of the valve board."}
  safe_pressure: {default: "", description: "Bar after a stop or a fault. Real valves need it."}
  regulator_scale: {default: "", description: "The regulators' bar per volt. Real valves need it."}

nodes:
  # With `--source valves` the sensor is on the valve board, and `timer` only ends the run.
  source:
    unless: {source: valves}
  timer:
    run: emg_driver/source
    when: {source: valves}
    parameters: {source: topic, duration: $duration}
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes, method: mbes}
  gesture:
    run: emg_processing/burst
  pressure_controller:
    run: pam_valve_driver/pressure_controller
    parameters:
      robot: $robot
      valves: $valves
      safe_pressure: $safe_pressure
      select: [index=low, one_by_one=middle, all_fingers=high]
  sim_muscles:
    run: pam_valve_driver/sim_muscles
    when: {valves: sim}
    parameters: {robot: $robot}
  valve_driver:
    run: pam_valve_driver/valve_driver
    unless: {valves: sim}
    own_process: true
    parameters:
      robot: $robot
      port: $valves
      source: $source
      safe_pressure: $safe_pressure
      regulator_scale: $regulator_scale
      allow_simulated: $allow_simulated
  muscle_markers:
    run: pam_valve_driver/muscle_markers
    listener: true
