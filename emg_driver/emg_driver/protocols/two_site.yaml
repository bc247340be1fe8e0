format: myoros-protocol
version: 1
description: Rest, close and open, for two-site control.
groups:
  - steps: [{gesture: neutral, seconds: 1.2}]
  - repeat: 2
    steps:
      - {gesture: fist, seconds: 1.3}
      - {gesture: neutral, seconds: 0.9}
      - {gesture: open, seconds: 1.3}
      - {gesture: neutral, seconds: 0.9}
