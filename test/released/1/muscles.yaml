format: myoros-muscles
version: 1
urdf: robot.urdf
curve: {coefficients: [15], highest: 4}
stiffness: {passive: 5000, per_bar: 2300}
max_pressure: 3.5
slew: 4
lag: 0.15
joints: {slide: {muscles: [only]}}
targets: {near: {position: [0.03]}, far: {pressures: [3]}}
