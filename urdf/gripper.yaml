# The three-finger gripper. Moment arms, stiffnesses and postures are ours; the paper gives none.
format: myoros-hand
version: 1
urdf: gripper.urdf

# The other five joints follow these in the URDF. Every posture has one angle, in rad, for each.
joints: [left_abduction, left_middle, left_distal]

pulley_radius: 0.01  # m.
stiffness: {min: 0.5, max: 8.0}  # N m/rad of each motor, at ξ = 0 and ξ = 1.

# Each motor winds a loop of tendon, and so pulls either way.
tendons:
  abduction: {left_abduction: 0.02}
  middle: {left_middle: 0.01}
  distal: {left_middle: 0.02, left_distal: 0.02}  # So a blocked finger keeps its pad's angle.

relaxed: [0, -0.55, 0.35]

grasps:
  cylindrical:
    open: [0, -0.55, 0.35]
    closed: [0, 0.75, 0.6]
    seat: {centre: [0, 0, 0.15], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 1, 0]}
  tripodal:  # The two fingers are turned by π/6.
    open: [0.5236, -0.5, 0.4]
    closed: [0.5236, 0.33, -0.25]
    seat: {centre: [0.003, 0, 0.195], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 0, -1]}
  parallel:  # Each distal joint turns by minus the one before it.
    open: [0, -0.4, 0.4]
    closed: [0, 0.6, -0.6]
    seat: {centre: [0, 0, 0.195], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 0, -1]}
