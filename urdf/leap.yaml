# The LEAP Hand, right, as dex-urdf describes it. Postures and stiffnesses are ours, tried in the twin.
# For your own copy of the description: myoros hand new FILE --tuned leap -o my_hand.yaml
format: myoros-hand
version: 2
urdf: package://dex-urdf/robots/hands/leap_hand/leap_hand_right.urdf

# The fingers, with the joints that move each:
#   ["12", "13", "14", "15"]
#   ["1", "0", "2", "3"]
#   ["5", "4", "6", "7"]
#   ["9", "8", "10", "11"]
# An output that takes bare numbers, and does not tell its order, gets this one.
joints: ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10", "11", "12", "13", "14", "15"]

# Each joint has its own motor. Other hands list `tendons` and a `pulley_radius`.
speed: 3.0  # rad/s at most. A lower limit in the description holds too.
stiffness: {min: 0.8, max: 4.0}  # N m/rad at ξ = 0 and ξ = 1, in the simulation and the twin.

# Postures are in rad, or m for a sliding joint. A joint that `open` leaves out stays relaxed,
# and one that `closed` leaves out stays open.
relaxed: {"0": 0.000, "1": 0.172, "2": 0.102, "3": 0.111, "4": 0.000, "5": 0.172, "6": 0.102,
  "7": 0.111, "8": 0.000, "9": 0.172, "10": 0.102, "11": 0.111, "12": 0.481, "13": 1.923,
  "14": 0.927, "15": 1.490}

# `gesture` selects the grasp. `seat` is where it takes an object, in the root link's frame.
grasps:
  power:
    gesture: fist
    open: {}
    closed: {"1": 1.284, "2": 0.760, "3": 0.823, "5": 1.284, "6": 0.760, "7": 0.823, "9": 1.284,
      "10": 0.760, "11": 0.823, "12": 1.045, "13": 0.893, "14": 0.698, "15": 0.571}
    seat: {centre: [0.1074, 0.0231, 0.0867], approach: [0.9647, -0.2236, -0.1393],
      across: [0.1668, 0.1095, 0.9799], up: [0.2039, 0.9685, -0.1429]}
  tripodal:
    gesture: three_fingers
    open: {"1": 0.196, "2": 0.083, "3": 0.090, "5": 0.196, "6": 0.083, "7": 0.090, "9": 0.000,
      "10": 0.000, "11": 0.000, "12": 0.571, "13": 1.995, "14": 0.896, "15": 1.271}
    closed: {"1": 1.442, "2": 0.610, "3": 0.660, "5": 1.442, "6": 0.610, "7": 0.660, "12": 1.084,
      "13": 0.955, "14": 0.639, "15": 0.511}
    seat: {centre: [0.1195, 0.0217, 0.0814], approach: [0.9738, -0.1963, -0.1151],
      across: [0.1361, 0.0972, 0.9859], up: [-0.9738, 0.1963, 0.1151]}
  pinch:
    gesture: pinch
    open: {"1": 0.194, "2": 0.082, "3": 0.089, "5": 0.000, "6": 0.000, "7": 0.000, "9": 0.000,
      "10": 0.000, "11": 0.000, "12": 0.338, "13": 1.977, "14": 0.818, "15": 1.291}
    closed: {"1": 1.428, "2": 0.603, "3": 0.654, "12": 0.944, "13": 0.884, "14": 0.589, "15": 0.499}
    seat: {centre: [0.1205, 0.0436, 0.0838], approach: [0.9922, -0.0812, -0.0944],
      across: [0.101, 0.0802, 0.9917], up: [-0.9922, 0.0812, 0.0944]}
