format: myoros-protocol
version: 1
description: A long rest, so that a still arm moves nothing.
groups:
  - steps: [{gesture: neutral, seconds: 10}]
