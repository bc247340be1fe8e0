# The Robotiq 2F-85. Postures and stiffnesses are ours, tried in the twin.
# For your own copy of the description: myoros hand new FILE --tuned robotiq_2f85 -o my_hand.yaml
format: myoros-hand
version: 2
urdf: package://robotiq_description/urdf/robotiq_2f_85_gripper.urdf.xacro

# The fingers, with the joints that move each:
#   ["robotiq_85_left_knuckle_joint"]
#   ["robotiq_85_left_knuckle_joint"]
# An output that takes bare numbers, and does not tell its order, gets this one.
joints: [robotiq_85_left_knuckle_joint]

# Each joint has its own motor. Other hands list `tendons` and a `pulley_radius`.
speed: 3.0  # rad/s at most. A lower limit in the description holds too.
stiffness: {min: 2.0, max: 12.0}  # N m/rad at ξ = 0 and ξ = 1, in the simulation and the twin.

# Postures are in rad, or m for a sliding joint. A joint that `open` leaves out stays relaxed,
# and one that `closed` leaves out stays open.
relaxed: {robotiq_85_left_knuckle_joint: 0.000}

# `gesture` selects the grasp. `seat` is where it takes an object, in the root link's frame.
grasps:
  power:  # From the side.
    gesture: fist
    open: {}
    closed: {robotiq_85_left_knuckle_joint: 0.8}
    seat: {centre: [0, 0, 0.145], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 1, 0]}
  round:  # From above, and deep.
    gesture: three_fingers
    open: {}
    closed: {robotiq_85_left_knuckle_joint: 0.8}
    seat: {centre: [0, 0, 0.14], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 0, -1]}
  pinch:
    gesture: pinch
    open: {}
    closed: {robotiq_85_left_knuckle_joint: 0.8}
    seat: {centre: [0, 0, 0.15], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 0, -1]}
