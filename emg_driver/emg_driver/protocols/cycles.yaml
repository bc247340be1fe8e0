format: myoros-protocol
version: 1
description: Two open/close cycles, which set the range of closure and stiffness.
groups:
  - repeat: 2
    steps:
      - {gesture: open, seconds: 2, purpose: cycle}
      - {gesture: fist, seconds: 2, purpose: cycle}
