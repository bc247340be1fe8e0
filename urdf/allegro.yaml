# Wonik Robotics' Allegro Hand V4, right. Postures and stiffnesses are ours, tried in the twin.
# For your own copy of the description: myoros hand new FILE --tuned allegro -o my_hand.yaml
format: myoros-hand
version: 2
urdf: package://allegro_hand_bringup/config/v4/single_hand/allegro_hand.urdf.xacro

# The fingers, with the joints that move each:
#   ["ah_joint00", "ah_joint01", "ah_joint02", "ah_joint03"]
#   ["ah_joint10", "ah_joint11", "ah_joint12", "ah_joint13"]
#   ["ah_joint20", "ah_joint21", "ah_joint22", "ah_joint23"]
#   ["ah_joint30", "ah_joint31", "ah_joint32", "ah_joint33"]
# An output that takes bare numbers, and does not tell its order, gets this one.
joints: [ah_joint00, ah_joint01, ah_joint02, ah_joint03, ah_joint10, ah_joint11, ah_joint12,
  ah_joint13, ah_joint20, ah_joint21, ah_joint22, ah_joint23, ah_joint30, ah_joint31, ah_joint32,
  ah_joint33]

# Each joint has its own motor. Other hands list `tendons` and a `pulley_radius`.
speed: 3.0  # rad/s at most. A lower limit in the description holds too.
stiffness: {min: 1.0, max: 6.0}  # N m/rad at ξ = 0 and ξ = 1, in the simulation and the twin.

# Postures are in rad, or m for a sliding joint. A joint that `open` leaves out stays relaxed,
# and one that `closed` leaves out stays open.
relaxed: {ah_joint00: 0.634, ah_joint01: 1.163, ah_joint02: 1.026, ah_joint03: 1.719,
  ah_joint10: 0.000, ah_joint11: 0.171, ah_joint12: 0.127, ah_joint13: 0.120, ah_joint20: 0.000,
  ah_joint21: 0.171, ah_joint22: 0.127, ah_joint23: 0.120, ah_joint30: 0.000, ah_joint31: 0.171,
  ah_joint32: 0.127, ah_joint33: 0.120}

# `gesture` selects the grasp. `seat` is where it takes an object, in the root link's frame.
grasps:
  power:
    gesture: fist
    open: {}
    closed: {ah_joint00: 1.203, ah_joint01: 0.493, ah_joint02: 0.795, ah_joint03: 0.513,
      ah_joint11: 1.237, ah_joint12: 0.919, ah_joint13: 0.870, ah_joint21: 1.237, ah_joint22: 0.919,
      ah_joint23: 0.870, ah_joint31: 1.237, ah_joint32: 0.919, ah_joint33: 0.870}
    seat: {centre: [0.0737, 0.0224, 0.1196], approach: [0.9307, -0.1151, -0.3473],
      across: [0.36, 0.1191, 0.9253], up: [0.0651, 0.9862, -0.1523]}
  tripodal:
    gesture: three_fingers
    open: {ah_joint00: 0.859, ah_joint02: 0.589, ah_joint11: 0.193, ah_joint12: 0.103,
      ah_joint13: 0.097, ah_joint21: 0.193, ah_joint22: 0.103, ah_joint23: 0.097, ah_joint31: 0.000,
      ah_joint32: 0.000, ah_joint33: 0.000}
    closed: {ah_joint00: 1.233, ah_joint01: 0.514, ah_joint02: 0.715, ah_joint03: 0.457,
      ah_joint11: 1.386, ah_joint12: 0.736, ah_joint13: 0.697, ah_joint21: 1.386, ah_joint22: 0.736,
      ah_joint23: 0.697}
    seat: {centre: [0.0884, 0.0213, 0.1123], approach: [0.9727, -0.0662, -0.2223],
      across: [0.2284, 0.1044, 0.968], up: [-0.9727, 0.0662, 0.2223]}
  pinch:
    gesture: pinch
    open: {ah_joint00: 0.662, ah_joint02: 0.575, ah_joint11: 0.195, ah_joint12: 0.104,
      ah_joint13: 0.098, ah_joint21: 0.000, ah_joint22: 0.000, ah_joint23: 0.000, ah_joint31: 0.000,
      ah_joint32: 0.000, ah_joint33: 0.000}
    closed: {ah_joint00: 1.095, ah_joint01: 0.464, ah_joint02: 0.688, ah_joint03: 0.447,
      ah_joint11: 1.399, ah_joint12: 0.742, ah_joint13: 0.703}
    seat: {centre: [0.0883, 0.0424, 0.1114], approach: [0.9693, 0.0216, -0.2449],
      across: [0.2393, 0.145, 0.96], up: [-0.9693, -0.0216, 0.2449]}
