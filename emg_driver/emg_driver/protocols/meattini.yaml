format: myoros-protocol
version: 1
description: The training of Meattini et al., then two open/close cycles for the drives.
groups:
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 6
    steps: [{gesture: three_fingers, seconds: 3}, {gesture: neutral, seconds: 3}]
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 6
    steps: [{gesture: pinch, seconds: 3}, {gesture: neutral, seconds: 3}]
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 6
    steps: [{gesture: fist, seconds: 3}, {gesture: neutral, seconds: 3}]
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 6
    steps: [{gesture: open, seconds: 3}, {gesture: neutral, seconds: 3}]
  - repeat: 2
    steps:
      - {gesture: open, seconds: 2, purpose: cycle}
      - {gesture: fist, seconds: 2, purpose: cycle}
