format: myoros-rig
version: 1
description: Any hand file, with a gesture for each of its grasps.
extends: ubhand
rviz: hand

arguments:
  motors:
    choices: [sim, twin, dynamixel, ros, ability]
    description: What follows hand/command. ros is the hand's own controller or node.
  hand_output:
    default: position
    choices: [position, trajectory, joint_state, leap]
    description: "For ros: what that controller takes."
  hand_topic: {default: "", description: "For ros: its command topic. Empty: the usual one."}
  hand_namespace: {default: "", description: "For ros: of the hand's own nodes."}
  hand_port: {default: "", description: "For ability: its serial port."}

nodes:
  grasp_fsm:
    parameters: {select: $hand.select}
  hand_driver:
    run: synergy_controller/hand_driver
    when: {motors: ros}
    own_process: true
    parameters:
      hand: $hand
      output: $hand_output
      topic: $hand_topic
      hand_namespace: $hand_namespace
      allow_simulated: $allow_simulated
  ability_driver:
    run: synergy_controller/ability_driver
    when: {motors: ability}
    own_process: true
    parameters: {hand: $hand, port: $hand_port, allow_simulated: $allow_simulated}
