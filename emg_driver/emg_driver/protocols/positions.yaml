format: myoros-protocol
version: 1
description: "Each gesture in four arm positions. The cues name each one: go there, and stay."
groups:
  - steps:
      - {gesture: "", seconds: 4, purpose: "position: elbow bent"}
      - {gesture: neutral, seconds: 2}
  - repeat: 2
    steps:
      - {gesture: three_fingers, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: pinch, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: fist, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
  - steps:
      - {gesture: "", seconds: 4, purpose: "position: arm hanging down"}
      - {gesture: neutral, seconds: 2}
  - repeat: 2
    steps:
      - {gesture: three_fingers, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: pinch, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: fist, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
  - steps:
      - {gesture: "", seconds: 4, purpose: "position: arm stretched forward"}
      - {gesture: neutral, seconds: 2}
  - repeat: 2
    steps:
      - {gesture: three_fingers, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: pinch, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: fist, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
  - steps:
      - {gesture: "", seconds: 4, purpose: "position: arm raised"}
      - {gesture: neutral, seconds: 2}
  - repeat: 2
    steps:
      - {gesture: three_fingers, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: pinch, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: fist, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
      - {gesture: open, seconds: 2}
      - {gesture: neutral, seconds: 1.5}
