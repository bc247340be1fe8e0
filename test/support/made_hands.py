"""Hands of our own in the forms that makers publish, and where the makers' own files are."""

import pytest

from emg_runtime.documents.urdf import Robot
from public_data import SHARED
from synergy_controller.drafting import draft_grasps
from synergy_controller.hand_file import hand_text, pointer, write_hand

ROBOTS = SHARED / "robots"
MAKERS = {
    "allegro": "allegro_v4/allegro_hand_bringup/config/v4/single_hand/allegro_hand.urdf.xacro",
    "leap": "leap/robots/hands/leap_hand/leap_hand_right.urdf",
    "ability": "ability/URDF/ability_hand_right_large.urdf",
    "robotiq_2f85": "robotiq_2f85/robotiq_description/urdf/robotiq_2f_85_gripper.urdf.xacro",
}
needs_robots = pytest.mark.skipif(
    not ROBOTS.is_dir(), reason=f"the makers' descriptions are not in {ROBOTS}; set MYOROS_SHARED"
)
BOX = '<box size="0.015 0.015 0.04"/>'


def hand_urdf(fingers, shape=BOX, sign=1):
    """Each finger is its joints' names. The last faces the others. `sign` flips every axis."""
    text = '<robot name="made"><link name="palm"/>'
    for number, joints in enumerate(fingers):
        thumb = number == len(fingers) - 1
        parent, at = "palm", "0.08 0.01 0" if thumb else f"0 {0.02 * number} 0"
        low, high = sorted([-0.1 * sign, 1.5 * sign])
        for joint in joints:
            solid = f'<origin xyz="0 0 0.02"/><geometry>{shape}</geometry>'
            text += f"""<link name="l{joint}"><visual>{solid}</visual>
              <collision>{solid}</collision></link>
              <joint name="{joint}" type="revolute"><parent link="{parent}"/>
              <child link="l{joint}"/><origin xyz="{at}"/>
              <axis xyz="0 {-sign if thumb else sign} 0"/>
              <limit lower="{low}" upper="{high}" velocity="4" effort="2"/></joint>"""
            parent, at = f"l{joint}", "0 0 0.04"
    return text + "</robot>"


def make_hand(folder, fingers, **options):
    """As `myoros hand new` does. The file is hand.yaml."""
    (urdf := folder / "made.urdf").write_text(hand_urdf(fingers, **options))
    robot, path = Robot.load(urdf), folder / "hand.yaml"
    return write_hand(hand_text(robot, draft_grasps(robot), pointer(str(urdf), path, {}, {})), path)
