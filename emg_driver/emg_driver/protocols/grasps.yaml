format: myoros-protocol
version: 1
description: Selects, closes, stiffens and releases each of the three grasps.
groups:
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: fist, seconds: 1.2}
      - {gesture: neutral, seconds: 0.8}
      - {gesture: fist, seconds: 1.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: "", seconds: 1, cocontraction: 0.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: open, seconds: 2.5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: three_fingers, seconds: 1.2}
      - {gesture: neutral, seconds: 0.8}
      - {gesture: fist, seconds: 1.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: "", seconds: 1, cocontraction: 0.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: open, seconds: 2.5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: pinch, seconds: 1.2}
      - {gesture: neutral, seconds: 0.8}
      - {gesture: fist, seconds: 1.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: "", seconds: 1, cocontraction: 0.5}
      - {gesture: neutral, seconds: 0.5}
      - {gesture: open, seconds: 2.5}
