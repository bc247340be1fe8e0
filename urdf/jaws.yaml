# A parallel gripper of our own, which the teleop rig mounts unless it is given a hand.
format: myoros-hand
version: 2
urdf: jaws.urdf

joints: [jaw]
stiffness: {min: 0.1, max: 0.65}  # N m/rad at ξ = 0 and ξ = 1, where 25 mm count as 1 rad.
relaxed: {jaw: 0}

grasps:
  power:
    open: {}
    closed: {jaw: 0.04}
    seat: {centre: [0, 0, 0.11], approach: [0, 0, 1], across: [0, 1, 0], up: [0, 0, -1]}
