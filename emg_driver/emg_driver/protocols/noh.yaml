format: myoros-protocol
version: 1
description: >-
  The calibration of Noh et al.: three maximal contractions, five sets of four movements, and four
  sets of three levels of co-contraction.
groups:
  - steps:
      - {gesture: neutral, seconds: 3}
      - {gesture: flexion, seconds: 3, effort: 1, purpose: maximal}
      - {gesture: neutral, seconds: 3}
      - {gesture: extension, seconds: 3, effort: 1, purpose: maximal}
      - {gesture: neutral, seconds: 3}
      - {gesture: cocontraction, seconds: 3, effort: 1, purpose: maximal}
  - repeat: 5
    steps: [{gesture: neutral, seconds: 3}, {gesture: fist, seconds: 3}]
  - repeat: 5
    steps: [{gesture: neutral, seconds: 3}, {gesture: open, seconds: 3}]
  - repeat: 5
    steps: [{gesture: neutral, seconds: 3}, {gesture: flexion, seconds: 3}]
  - repeat: 5
    steps: [{gesture: neutral, seconds: 3}, {gesture: extension, seconds: 3}]
  - repeat: 4
    steps: [{gesture: neutral, seconds: 3}, {gesture: cocontraction, seconds: 3, effort: 0.15}]
  - repeat: 4
    steps: [{gesture: neutral, seconds: 3}, {gesture: cocontraction, seconds: 3, effort: 0.4}]
  - repeat: 4
    steps: [{gesture: neutral, seconds: 3}, {gesture: cocontraction, seconds: 3, effort: 0.8}]
