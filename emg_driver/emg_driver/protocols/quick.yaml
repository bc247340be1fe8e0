format: myoros-protocol
version: 1
description: "Quick: each gesture three times, in turn."
groups:
  - steps: [{gesture: neutral, seconds: 2}]
  - repeat: 3
    steps:
      - {gesture: three_fingers, seconds: 2.5}
      - {gesture: neutral, seconds: 2}
      - {gesture: pinch, seconds: 2.5}
      - {gesture: neutral, seconds: 2}
      - {gesture: fist, seconds: 2.5}
      - {gesture: neutral, seconds: 2}
      - {gesture: open, seconds: 2.5}
      - {gesture: neutral, seconds: 2}
