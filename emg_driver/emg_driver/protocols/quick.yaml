format: myoros-protocol
version: 1
description: "Quick: each gesture three times, then movements to ignore."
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
  - repeat: 2
    steps:
      - {gesture: flexion, seconds: 1.5, purpose: ignore}
      - {gesture: extension, seconds: 1.5, purpose: ignore}
      - {gesture: radial, seconds: 1.5, purpose: ignore}
      - {gesture: ulnar, seconds: 1.5, purpose: ignore}
      - {gesture: "", seconds: 1}
      - {gesture: neutral, seconds: 3, purpose: ignore}
