"""Which gesture selects which grasp of each shipped hand."""

GRASPS = {
    "ubhand": {"fist": "power", "three_fingers": "tripodal", "pinch": "ulnar"},
    "gripper": {"fist": "cylindrical", "three_fingers": "tripodal", "pinch": "parallel"},
}
