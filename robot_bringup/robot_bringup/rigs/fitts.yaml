format: myoros-rig
version: 1
description: A Fitts' law task, which gives the throughput of any decoder.
extends: helicopter
wearer: {method: $method, rate: 1000, channels: 8}

arguments:
  method: {default: default, description: "The decoder to calibrate, if there is no profile."}

nodes:
  task:
    parameters: {task: fitts, speed: 0.6, dwell: 1.0, timeout: 15.0, rest: 2.0, set_rest: 60.0}
