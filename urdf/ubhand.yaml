# The UB Hand IV. Moment arms, stiffnesses and postures are ours; the papers give none.
format: myoros-hand
version: 1
urdf: ubhand.urdf

# The degrees of freedom. Every posture below has one angle, in rad, for each.
joints: [
  thumb_abduction, thumb_proximal, thumb_medial,
  index_abduction, index_proximal, index_medial,
  middle_abduction, middle_proximal, middle_medial,
  ring_abduction, ring_proximal, ring_medial,
  little_abduction, little_proximal, little_medial,
]

pulley_radius: 0.01  # m.
stiffness: {min: 0.2, max: 4.0}  # N m/rad of each motor, at ξ = 0 and ξ = 1.
pretension: 3.0  # N in the slackest tendon. Leave it out for motors that also push.

# One motor each. Moment arms are in m; pulling turns a joint the way of the sign.
tendons:
  thumb_flexor_a: {thumb_abduction: 0.008, thumb_proximal: 0.008}
  thumb_flexor_b: {thumb_abduction: -0.008, thumb_proximal: 0.008}
  thumb_deep_flexor: {thumb_proximal: 0.004, thumb_medial: 0.008}
  thumb_extensor: {thumb_proximal: -0.01}
  thumb_long_extensor: {thumb_proximal: -0.005, thumb_medial: -0.008}
  index_flexor_a: {index_abduction: 0.008, index_proximal: 0.008}
  index_flexor_b: {index_abduction: -0.008, index_proximal: 0.008}
  index_deep_flexor: {index_proximal: 0.004, index_medial: 0.008}
  index_extensor: {index_proximal: -0.01}
  index_long_extensor: {index_proximal: -0.005, index_medial: -0.008}
  middle_flexor_a: {middle_abduction: 0.008, middle_proximal: 0.008}
  middle_flexor_b: {middle_abduction: -0.008, middle_proximal: 0.008}
  middle_deep_flexor: {middle_proximal: 0.004, middle_medial: 0.008}
  middle_extensor: {middle_proximal: -0.01}
  middle_long_extensor: {middle_proximal: -0.005, middle_medial: -0.008}
  ring_flexor_a: {ring_abduction: 0.008, ring_proximal: 0.008}
  ring_flexor_b: {ring_abduction: -0.008, ring_proximal: 0.008}
  ring_deep_flexor: {ring_proximal: 0.004, ring_medial: 0.008}
  ring_extensor: {ring_proximal: -0.01}
  ring_long_extensor: {ring_proximal: -0.005, ring_medial: -0.008}
  little_flexor_a: {little_abduction: 0.008, little_proximal: 0.008}
  little_flexor_b: {little_abduction: -0.008, little_proximal: 0.008}
  little_deep_flexor: {little_proximal: 0.004, little_medial: 0.008}
  little_extensor: {little_proximal: -0.01}
  little_long_extensor: {little_proximal: -0.005, little_medial: -0.008}

# While no grasp is selected.
relaxed: [
  0.35, 0.1, 0.15,  # thumb
  0.1, 0.12, 0.15,  # index
  0.02, 0.14, 0.18,  # middle
  -0.05, 0.16, 0.2,  # ring
  -0.14, 0.18, 0.22,  # little
]

# θ = open + S σ, where the synergy S is closed − open. A seat is where the grasp takes an object.
grasps:
  power:
    open: [
      1.55, -0.05, 0.05,  # thumb
      0.05, 0.1, 0.1,  # index
      0, 0.1, 0.1,  # middle
      -0.03, 0.1, 0.1,  # ring
      -0.08, 0.1, 0.1,  # little
    ]
    closed: [
      1.55, 0.14, 0.58,  # thumb
      0, 1.2, 1.2,  # index
      0, 1.2, 1.2,  # middle
      0, 1.2, 1.2,  # ring
      0, 1.2, 1.2,  # little
    ]
    seat: {centre: [0.045, 0, 0.19], approach: [0.7, 0, 0.7], across: [0.7, 0, -0.7], up: [0, 1, 0]}
  tripodal:
    open: [
      1.37, 0, 0.05,  # thumb
      0.06, 0.2, 0.15,  # index
      0, 0.2, 0.15,  # middle
      0, 0.05, 0.1,  # ring
      -0.1, 0.05, 0.1,  # little
    ]
    closed: [
      1.37, 0.42, 0.36,  # thumb
      0, 0.96, 0.56,  # index
      0, 0.97, 0.57,  # middle
      0, 0.05, 0.1,  # ring
      -0.1, 0.05, 0.1,  # little
    ]
    seat: {centre: [0.075, 0.028, 0.228], approach: [0.7, 0, 0.7], across: [0.7, 0, -0.7], up: [0, 1, 0]}
  ulnar:
    open: [
      1.95, 0, 0.05,  # thumb
      0.1, 0.05, 0.1,  # index
      0, 0.05, 0.1,  # middle
      0, 0.2, 0.15,  # ring
      -0.2, 0.2, 0.15,  # little
    ]
    closed: [
      1.95, 0.4, 0.35,  # thumb
      0.1, 0.05, 0.1,  # index
      0, 0.05, 0.1,  # middle
      0, 0.98, 0.55,  # ring
      -0.12, 0.97, 0.5,  # little
    ]
    seat: {centre: [0.075, -0.018, 0.225], approach: [0.7, 0, 0.7], across: [0.7, 0, -0.7], up: [0, 1, 0]}
