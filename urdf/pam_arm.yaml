# Three joints, each with two Festo MAS-20-300 round a pulley. The paper only sketches this arm,
# so all but the curve is ours. pam.yaml explains the keys that both have.
format: myoros-muscles
version: 1
urdf: pam_arm.urdf

curve: {coefficients: [8.0658, -13.41, 21.261, -9.895, 1.9254, -0.1373], highest: 4}
stiffness: {passive: 5000, per_bar: 2300}
max_pressure: 4
slew: 2
lag: 0.15

# The first muscle turns the joint forward. `contraction` is that of both at angle 0, in m.
joints:
  base: {muscles: [base_left, base_right], pulley_radius: 0.025, contraction: 0.022}
  shoulder: {muscles: [shoulder_up, shoulder_down], pulley_radius: 0.025, contraction: 0.022}
  elbow: {muscles: [elbow_up, elbow_down], pulley_radius: 0.025, contraction: 0.022}

# Co-contraction stiffens a pose without moving it: at 0 each pair is just taut, and at 1 one of
# its muscles is at max_pressure.
targets:
  low: {position: [-0.6, -0.45, -0.35], cocontraction: 0.2}
  middle: {position: [0, 0.1, 0.1], cocontraction: 0.5}
  high: {position: [0.6, 0.5, 0.5], cocontraction: 0.8}
