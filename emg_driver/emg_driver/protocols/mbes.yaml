format: myoros-protocol
version: 1
description: >-
  One burst for each cue: flex the index finger, all fingers one by one from the little one, or
  all fingers at once. Relax fully after each.
groups:
  - steps: [{gesture: neutral, seconds: 3}]
  - repeat: 6
    steps:
      - {gesture: index, seconds: 2.5}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: one_by_one, seconds: 2.5}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: all_fingers, seconds: 2.5}
      - {gesture: neutral, seconds: 1.5}
