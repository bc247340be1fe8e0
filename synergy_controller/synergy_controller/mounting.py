"""One URDF from an arm's and a hand's, so that neither is kept twice."""

from pathlib import Path
from xml.etree import ElementTree

from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError


def without_fingers(arm: Path) -> str:
    """The text of an arm's URDF. Of a gripper that it ends in, only the palm's frame is left."""
    robot, whole = Robot.load(arm), ElementTree.fromstring(arm.read_bytes())
    palm = robot.end_of_arm()
    links, beyond = {palm}, set()
    for joint in robot.joints.values():
        if joint.parent in links:
            links.add(joint.child)
            beyond |= {("joint", joint.name), ("link", joint.child)}
    if any(("joint", name) in beyond for name in robot.driven):
        whole[:] = [it for it in whole if (it.tag, it.get("name")) not in beyond]
        for link in (it for it in whole.findall("link") if it.get("name") == palm):
            link[:] = []
    return ElementTree.tostring(whole, "unicode")


def mount(arm: Path, hand: Path) -> str:
    """The text of a URDF in which the hand's root link is the arm's flange."""
    flange, bare = Robot.load(arm).end_of_arm(), without_fingers(arm)
    carrier, held = Robot(bare), Robot.load(hand)
    whole, part = ElementTree.fromstring(bare), ElementTree.fromstring(hand.read_bytes())
    if shared := set(carrier.driven) & set(held.driven):
        raise UserError(
            f"{arm.name} and {hand.name} both have a joint called {min(shared)!r}. "
            "Rename one of them."
        )
    prefix = part.get("name")
    mounted = f"{prefix}_mount"
    # Names such as base_link are in many descriptions.
    taken = {(it.tag, it.get("name")) for it in whole if it.tag in ("link", "joint")}
    links = {name: f"{prefix}_{name}" for tag, name in taken if tag == "link"} | {
        held.root: mounted
    }
    for element in part.iter():
        name = element.get("name")
        if element.tag == "link" and name in links:
            element.set("name", links[name])
        elif element.tag in ("parent", "child") and element.get("link") in links:
            element.set("link", links[element.get("link")])
        elif element.tag == "material" or (element.tag, name) in taken:
            element.set("name", f"{prefix}_{name}")
    joint = ElementTree.SubElement(part, "joint", name=f"{mounted}_joint", type="fixed")
    ElementTree.SubElement(joint, "parent", link=flange)
    ElementTree.SubElement(joint, "child", link=mounted)
    whole.extend(part)
    whole.set("name", f"{whole.get('name')}_{part.get('name')}")
    return ElementTree.tostring(whole, "unicode")
