format: myoros-rig
version: 1
description: An arm of six antagonistic McKibben muscles, with a set of pressures for each gesture.
extends: pam
rviz: pam_arm

arguments:
  robot: {default: pam_arm}
