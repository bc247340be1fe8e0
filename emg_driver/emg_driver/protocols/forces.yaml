format: myoros-protocol
version: 1
description: Chooses each grasp by a movement, grips at a force level by co-contraction, and lets go.
groups:
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: fist, seconds: 1.5}
      - {gesture: neutral, seconds: 1}
      - {gesture: cocontraction, seconds: 1.5, effort: 0.8}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 1.5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: flexion, seconds: 1.5}
      - {gesture: neutral, seconds: 1}
      - {gesture: cocontraction, seconds: 1.5, effort: 0.15}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 1.5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: extension, seconds: 1.5}
      - {gesture: neutral, seconds: 1}
      - {gesture: cocontraction, seconds: 1.5, effort: 0.4}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 1.5}
