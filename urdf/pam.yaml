# One Festo MAS-20-300. The curve and the targets are the paper's; the rest is ours.
format: myoros-muscles
version: 1
urdf: pam.urdf

# Unloaded contraction in mm: the factors of P, P², … with P in bar, as measured up to `highest`.
curve: {coefficients: [8.0658, -13.41, 21.261, -9.895, 1.9254, -0.1373], highest: 4}
stiffness: {passive: 5000, per_bar: 2300}  # N/m of one muscle.
max_pressure: 4  # bar.
slew: 4  # bar/s.
lag: 0.15  # s: the simulated regulator's time constant.

# The muscles take the board's outputs in the order in which they stand here.
joints:
  contraction: {muscles: [muscle]}

# Each has `position` (m or rad, for each joint) or `pressures` (bar, for each muscle).
targets:
  low: {position: [0.01]}
  middle: {position: [0.03]}
  high: {position: [0.05]}
