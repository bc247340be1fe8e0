format: myoros-rig
version: 1
description: No robot. Decisions for your own program, as Joy messages or as JSON over UDP.
extends: base

arguments:
  joy: {default: "true"}

nodes:
  features:
    run: emg_processing/features
    parameters: {profile: $profile, changes: $profile_changes}
  gesture:
    run: emg_processing/gesture
  drives:
    run: emg_processing/drives
  decisions:
    run: emg_processing/decode
    unless: {}
