format: myoros-protocol
version: 1
description: Rest and the four bends of the wrist, for steering in a plane.
groups:
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 3
    steps:
      - {gesture: flexion, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: extension, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: radial, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: ulnar, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
