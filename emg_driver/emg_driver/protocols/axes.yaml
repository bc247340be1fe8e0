format: myoros-protocol
version: 1
description: Each way of the wrist and the hand, gently and then firmly, for proportional control.
groups:
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 2
    steps:
      - {gesture: flexion, seconds: 1.3, effort: 0.25}
      - {gesture: flexion, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: extension, seconds: 1.3, effort: 0.25}
      - {gesture: extension, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: radial, seconds: 1.3, effort: 0.25}
      - {gesture: radial, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: ulnar, seconds: 1.3, effort: 0.25}
      - {gesture: ulnar, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: pronation, seconds: 1.3, effort: 0.25}
      - {gesture: pronation, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: supination, seconds: 1.3, effort: 0.25}
      - {gesture: supination, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: fist, seconds: 1.3, effort: 0.25}
      - {gesture: fist, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
      - {gesture: open, seconds: 1.3, effort: 0.25}
      - {gesture: open, seconds: 1.3, effort: 0.5}
      - {gesture: neutral, seconds: 1.2}
