format: myoros-protocol
version: 1
description: A fist, twice.
groups:
  - repeat: 2
    steps: [{gesture: fist, seconds: 3, effort: 0.4}, {gesture: neutral, seconds: 2}]
