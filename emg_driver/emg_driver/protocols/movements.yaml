format: myoros-protocol
version: 1
description: Wrist and arm movements that mean nothing, so that they move no hand.
groups:
  - repeat: 2
    steps:
      - {gesture: flexion, seconds: 1.5, purpose: ignore}
      - {gesture: extension, seconds: 1.5, purpose: ignore}
      - {gesture: radial, seconds: 1.5, purpose: ignore}
      - {gesture: ulnar, seconds: 1.5, purpose: ignore}
      - {gesture: "", seconds: 1}
      - {gesture: neutral, seconds: 3, purpose: ignore}
