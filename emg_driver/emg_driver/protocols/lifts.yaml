format: myoros-protocol
version: 1
description: Selects each grasp, then grips, holds and releases in time with the pick sequence.
groups:
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: fist, seconds: 1.2}
      - {gesture: neutral, seconds: 5.6}
      - {gesture: fist, seconds: 1.5}
      - {gesture: "", seconds: 7.6, cocontraction: 0.35}
      - {gesture: open, seconds: 2.5}
      - {gesture: neutral, seconds: 5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: three_fingers, seconds: 1.2}
      - {gesture: neutral, seconds: 5.6}
      - {gesture: fist, seconds: 1.5}
      - {gesture: "", seconds: 7.6, cocontraction: 0.35}
      - {gesture: open, seconds: 2.5}
      - {gesture: neutral, seconds: 5}
  - steps:
      - {gesture: neutral, seconds: 1}
      - {gesture: pinch, seconds: 1.2}
      - {gesture: neutral, seconds: 5.6}
      - {gesture: fist, seconds: 1.5}
      - {gesture: "", seconds: 7.6, cocontraction: 0.35}
      - {gesture: open, seconds: 2.5}
      - {gesture: neutral, seconds: 5}
