format: myoros-hand
version: 1
urdf: robot.urdf
joints: [bend]
pulley_radius: 0.01
stiffness: {min: 0.5, max: 5}
pretension: 2
tendons: {closer: {bend: 0.02}, opener: {bend: -0.02}}
relaxed: [0.1]
grasps:
  hook:
    open: [0]
    closed: [0.9]
    seat: {centre: [0, 0, 0.09], approach: [0, 0, 1], across: [1, 0, 0], up: [0, 1, 0]}
