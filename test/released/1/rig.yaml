format: myoros-rig
version: 1
extends: ubhand
wearer: {calibration: quick}
arguments:
  pace: {default: 0.8, description: Closure per second.}
nodes:
  grasp_fsm:
    parameters: {select: [flexion=power], closing_speed: $pace}
  grasp_markers:
    unless: {headless: "true"}
