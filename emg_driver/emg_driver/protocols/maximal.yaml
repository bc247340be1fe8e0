format: myoros-protocol
version: 1
description: Maximal contraction, to tell whether the gestures are tiring.
groups:
  - repeat: 2
    steps:
      - {gesture: fist, seconds: 3, effort: 1, purpose: maximal}
      - {gesture: "", seconds: 5}
