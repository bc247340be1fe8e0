format: myoros-hand
version: 2
urdf: robot.urdf
joints: [knuckle, tip]
speed: 1.5
stiffness: {min: 0.5, max: 5}
pulley_radius: 0.01
tendons: {closer: {knuckle: 0.02, tip: 0.01}}
relaxed: {knuckle: 0.1, tip: 0.2}
grasps:
  hook:
    gesture: pinch
    open: {knuckle: 0}
    closed: {tip: 0.9}
