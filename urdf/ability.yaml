# PSYONIC's Ability Hand, right and large. Postures and stiffnesses are ours, tried in the twin.
# For your own copy of the description: myoros hand new FILE --tuned ability -o my_hand.yaml
format: myoros-hand
version: 2
urdf: package://ability-hand-api/URDF/ability_hand_right_large.urdf

# The fingers, with the joints that move each:
#   ["thumb_q1", "thumb_q2"]
#   ["index_q1"]
#   ["middle_q1"]
#   ["ring_q1"]
#   ["pinky_q1"]
# An output that takes bare numbers, and does not tell its order, gets this one.
joints: [index_q1, middle_q1, pinky_q1, ring_q1, thumb_q1, thumb_q2]

# Each joint has its own motor. Other hands list `tendons` and a `pulley_radius`.
speed: 3.0  # rad/s at most. A lower limit in the description holds too.
stiffness: {min: 0.5, max: 2.0}  # N m/rad at ξ = 0 and ξ = 1, in the simulation and the twin.

# Postures are in rad, or m for a sliding joint. A joint that `open` leaves out stays relaxed,
# and one that `closed` leaves out stays open.
relaxed: {index_q1: 0.000, middle_q1: 0.000, pinky_q1: 0.000, ring_q1: 0.000, thumb_q1: -1.740,
  thumb_q2: 0.000}

# `gesture` selects the grasp. `seat` is where it takes an object, in the root link's frame.
grasps:
  power:
    gesture: fist
    open: {}
    closed: {index_q1: 1.138, middle_q1: 1.138, pinky_q1: 1.138, ring_q1: 1.138, thumb_q1: -1.457,
      thumb_q2: 0.965}
    seat: {centre: [-0.0151, 0.0479, 0.1101], approach: [0.0813, 0.9056, 0.4163],
      across: [0.0298, -0.4197, 0.9072], up: [-0.9962, 0.0613, 0.0611]}
  tripodal:
    gesture: three_fingers
    open: {}
    closed: {index_q1: 1.138, middle_q1: 1.138, thumb_q1: -1.457, thumb_q2: 0.965}
    seat: {centre: [-0.0148, 0.0515, 0.1117], approach: [0.0813, 0.9056, 0.4163],
      across: [0.0298, -0.4197, 0.9072], up: [-0.0813, -0.9056, -0.4163]}
  pinch:
    gesture: pinch
    open: {}
    closed: {index_q1: 1.122, thumb_q1: -1.320, thumb_q2: 0.939}
    seat: {centre: [-0.0221, 0.0524, 0.1115], approach: [0.0601, 0.9042, 0.4229],
      across: [-0.0146, -0.4229, 0.9061], up: [-0.0601, -0.9042, -0.4229]}
