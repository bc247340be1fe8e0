"""Makers' descriptions, and the hand files that are made from them."""

import re

import numpy as np
import pytest
import trimesh
import yaml

from arm_controller.chain import Chain
from emg_dashboard import meshes
from emg_runtime.documents.description import describe, describe_named
from emg_runtime.documents.meshes import read_mesh
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from emg_study.twin.grasp_bench import GraspBench
from emg_study.twin.objects import TABLE_II
from harness import myoros
from made_hands import MAKERS, ROBOTS, hand_urdf, make_hand, needs_robots
from robot_bringup.plan import make_plan
from robot_bringup.rig import load_rig
from synergy_controller.ability.protocol import Replies, request
from synergy_controller.controller import SynergyController
from synergy_controller.drafting import draft_grasps
from synergy_controller.hand import load_hand
from synergy_controller.hand_file import add_grasp, pointer, repointed, write_hand
from synergy_controller.mounting import mount
from synergy_controller.servos.bus import Bus
from synergy_controller.servos.emulator import emulate
from synergy_controller.servos.motor import find_motors
from synergy_controller.servos.zeroing import zero_tendons

FINGERS = [["0", "1"], ["2", "3"], ["4", "5"]]


def package(folder, name):
    folder.mkdir(parents=True)
    (folder / "package.xml").write_text(f"<package><name>{name}</name></package>")
    return folder


@pytest.mark.parametrize("suffix", ["stl", "obj", "dae"])
def test_a_xacro_with_arguments_and_packaged_meshes_becomes_a_hand(tmp_path, suffix):
    parts = package(tmp_path / "clone/some/where", "parts")
    trimesh.creation.box([15, 15, 40]).export(parts / f"bone.{suffix}")
    shape = f'<mesh filename="package://parts/bone.{suffix}" scale="$(arg s) $(arg s) $(arg s)"/>'
    space = 'xmlns:xacro="http://www.ros.org/wiki/xacro"'
    (parts / "body.xacro").write_text(hand_urdf(FINGERS, shape))
    entry = package(tmp_path / "clone/bringup", "bringup") / "hand.xacro"
    entry.write_text(
        f'<robot name="a" {space}><xacro:include filename="$(find parts)/body.xacro"/></robot>'
    )
    description = describe(entry, {"s": "0.001"})
    bone = Robot.load(description.urdf).collisions[0]
    assert not description.missing
    assert np.ptp(read_mesh(bone.file)[0] * bone.size, axis=0) == pytest.approx(
        [0.015, 0.015, 0.04]
    )
    if suffix == "stl":
        with pytest.raises(UserError, match="NAME:=VALUE"):
            describe(entry)
        myoros("hand", "new", entry, "s:=0.001", "-o", tmp_path / "mine.yaml")
        assert GraspBench(load_hand(str(tmp_path / "mine.yaml"))).twin.model.nmesh == 6


def test_missing_meshes_give_bones_and_one_warning(tmp_path):
    make_hand(tmp_path, FINGERS)
    (tmp_path / "made.urdf").write_text(hand_urdf(FINGERS, '<mesh filename="package://no/a.stl"/>'))
    told, given = [], {"source": "topic", "hand": str(tmp_path / "hand.yaml")}
    plan = make_plan(load_rig("hand"), given, tmp_path, told.append)
    assert len([it for it in told if "drawn from their joints" in it]) == 1
    with open(plan.urdf) as file:
        assert len([it for it in Robot(file.read()).visuals if it.kind == "cylinder"]) == 6
    nodes = {it.name: it.parameters for it in plan.nodes}
    assert (
        nodes["grasp_markers"]["frame"] == "palm" and "fist=power" in nodes["grasp_fsm"]["select"]
    )


def test_the_dashboard_serves_only_meshes_that_a_robot_names(tmp_path):
    trimesh.creation.box().export(tmp_path / "a.stl")
    (tmp_path / "notes.txt").write_text("private")
    own, other = (meshes.offer(str(tmp_path / it)).split("/")[-1] for it in ("a.stl", "notes.txt"))
    assert meshes.serve(own).status_code == 200
    assert meshes.serve(str(tmp_path / "a.stl")).status_code == 404
    assert meshes.serve(other).status_code == 422 and b"private" not in meshes.serve(other).body


@pytest.mark.parametrize("sign", [1, -1])
def test_the_closing_direction_is_found_whichever_way_the_axes_point(tmp_path, sign):
    hand = make_hand(tmp_path, FINGERS, sign=sign)
    assert hand.geared and set(hand.selection) == {"fist", "pinch", "three_fingers"}

    def gap(grasp, sigma):
        joints = hand.synergies[grasp].origin + sigma * hand.synergies[grasp].direction
        poses = Robot.load(hand.urdf).link_poses(dict(zip(hand.joints, joints, strict=True)))
        return ((poses["l5"] - poses["l1"]) @ [0, 0, 0.035, 1])[0]

    assert all(gap(it, 0) > 0.06 and gap(it, 1) < 0.01 for it in hand.selection.values())
    assert (
        not hand.synergies["pinch"].direction[2:4].any()
        or not hand.synergies["pinch"].direction[:2].any()
    )


def test_fingers_on_a_palm_that_folds_are_each_found():
    text = hand_urdf([["0", "1"], ["2", "3"], ["4", "5"], ["6", "7"]])
    for link in ("l2", "l4"):
        text = re.sub(rf'"palm"(/>\s*<child link="{link}")', r'"fold"\1', text)
    fold = """<link name="fold"/><joint name="fold" type="revolute"><parent link="palm"/>
      <child link="fold"/><limit lower="0" upper="1" velocity="1" effort="1"/></joint></robot>"""
    draft = draft_grasps(Robot(text.replace("</robot>", fold)))
    assert sorted(it.joints[0] for it in draft.fingers) == ["0", "2", "4", "6"]
    power = draft.grasps["power"]
    assert all(power.closed[it] > power.opened[it] + 0.2 for it in "024")


def test_one_tendon_may_close_a_whole_finger(tmp_path):
    make_hand(tmp_path, FINGERS)
    file = yaml.safe_load((path := tmp_path / "hand.yaml").read_text())
    tendons = {f"t{a}": {int(a): 0.01, int(b): 0.005} for a, b in FINGERS}
    path.write_text(yaml.safe_dump(file | {"tendons": tendons, "pulley_radius": 0.01}))
    hand = load_hand(str(path))
    controller = SynergyController(hand)
    for _ in range(200):
        goal = controller.step("power", 1.0, 0.5, 0.02)
    assert controller.resume(hand.tendon_map @ goal.joints, 0.5, True).joints == pytest.approx(
        goal.joints
    )
    assert hand.tendon_map.shape == (3, 6) and GraspBench(hand).twin.model.ntendon == 6


def test_a_saved_grasp_keeps_the_file_s_comments_and_a_shipped_hand_is_copied(tmp_path):
    make_hand(tmp_path, FINGERS)
    before = (path := tmp_path / "hand.yaml").read_text()
    add_grasp(str(path), "hook", "flexion", {"0": 0.0}, {"0": 1.0}, tmp_path)
    assert set(before.splitlines()) < set(path.read_text().splitlines())
    assert load_hand(str(path)).selection["flexion"] == "hook"
    with pytest.raises(UserError, match="has a job"):
        add_grasp(str(path), "other", "fist", {"0": 0.0}, {"0": 1.0}, tmp_path)
    copy = add_grasp("gripper", "tap", "flexion", {}, {"left_middle": 0.2}, tmp_path / "library")
    assert copy.parent.name == "library" and len(load_hand(str(copy)).selection) == 4


def test_servos_on_joints_are_zeroed_with_no_tendons(tmp_path):
    hand = make_hand(tmp_path, FINGERS)
    moves = [(1, 0), (3, 200), (1, -200), (2, 200), (6, 200), (5, -200), (4, 200)]
    with emulate(str(tmp_path / "bus"), {"model": "XL330-M288", "count": "6"}) as chain:
        zero, left = round(chain.servos[1].position), iter(moves)

        def follow(instruction):
            assert "tendon" not in instruction
            servo, ticks = next(left)
            chain.servos[servo].position += ticks

        bus = Bus(chain.port.path, chain.baud, 2)
        wiring = zero_tendons(bus, hand, list(chain.servos), follow)
        assert len(find_motors(bus, hand, wiring)) == 6
        bus.close()
    found = [(it.id, 200 * it.sign, it.zero) for it in wiring.tendons.values()]
    assert found == [(*it, zero) for it in moves[1:]]


def test_the_ability_s_frames_are_stuffed_and_a_damaged_reply_is_dropped():
    assert request(0x50, None) == bytes.fromhex("7e 50 a2 0e 7e")
    goal = np.r_[np.radians(0x7E * 150 / 32767), np.zeros(5)]
    assert request(0x50, goal) == bytes.fromhex("7e 50 12 7d 5e" + "00" * 11 + "20 7e")
    reply = bytes.fromhex("7e a2 7d 5d" + "00" * 36 + "e1 7e")
    replies = Replies()
    assert not replies.take(reply.replace(b"\xe1", b"\xe2") + reply[:3])
    assert np.degrees(replies.take(reply[3:])[0].joints[0]) == pytest.approx(0x7D * 150 / 32767)


@needs_robots
@pytest.mark.parametrize("name", MAKERS)
def test_a_shipped_hand_lifts_six_of_the_nine_objects(tmp_path, name):
    path = tmp_path / "hand.yaml"
    hand = write_hand(repointed(name, pointer(str(ROBOTS / MAKERS[name]), path, {}, {})), path)
    lifted = 0
    for item in TABLE_II.values():
        if lifted < 6:
            outcome = GraspBench(hand).attempt(item, hand.selection[item.gesture], 1, 1, "lower")
            lifted += outcome.lifted and not outcome.dropped
    assert lifted == 6


@needs_robots
@pytest.mark.parametrize(
    "arm",
    [
        "ur5e/urdf/ur.urdf.xacro ur_type:=ur5e name:=ur5e",
        "fr3/robots/fr3/fr3.urdf.xacro hand:=false",
        "fr3/robots/fr3/fr3.urdf.xacro",
        "iiwa14/iiwa_description/config/iiwa.config.xacro",
    ],
)
def test_a_maker_s_arm_starts_facing_down_with_a_hand_on_its_flange(tmp_path, arm):
    chain = Chain.load(f"{ROBOTS}/{arm}")
    pose = chain.forward(joints := chain.posture())
    assert pose[2, 2] < -0.99 and chain.tip.endswith(("tool0", "link8", "hand"))
    whole = Robot(mount(describe_named(f"{ROBOTS}/{arm}").urdf, make_hand(tmp_path, FINGERS).urdf))
    poses = whole.link_poses(dict(zip(chain.names, joints, strict=True)))
    assert poses["made_mount"] == pytest.approx(pose)
    assert len(whole.driven) == len(chain.names) + sum(map(len, FINGERS))
