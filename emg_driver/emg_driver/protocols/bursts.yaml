format: myoros-protocol
version: 1
description: One burst of each of the three finger gestures.
groups:
  - steps:
      - {gesture: neutral, seconds: 2.5}
      - {gesture: index, seconds: 1}
      - {gesture: neutral, seconds: 2}
      - {gesture: one_by_one, seconds: 2}
      - {gesture: neutral, seconds: 2}
      - {gesture: all_fingers, seconds: 2.5}
      - {gesture: neutral, seconds: 0.5}
