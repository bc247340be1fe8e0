format: myoros-rig
version: 1
description: Ison and Artemiadis's game, in which one or two players fly to helipads.
extends: base
wearer:
  {calibration: wrist, script: wrist, method: $method, rate: 2000, channels: 4, profile: optional}

arguments:
  method: {default: ison, description: "The decoder to calibrate, if there is no profile."}
  stage: {default: learning, choices: [learning, retention], description: The part of the study.}
  player: {default: "", description: "The name in the report. Empty: the namespace."}
  rival: {default: "", description: "The other player's namespace. Empty: play alone."}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes, method: $wearer.method}
  velocity:
    run: emg_processing/velocity
    decides: true
  task:
    run: emg_study/screen_task
    decides: true
    parameters: {task: helicopter, speed: 1.0, stage: $stage, player: $player, rival: $rival}
  sim_player:
    run: emg_study/sim_player
    when: {source: sim}
    parameters: {speed: $task.speed}
