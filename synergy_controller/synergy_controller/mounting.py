"""One URDF from an arm's and a hand's, so that neither is kept twice."""

from pathlib import Path
from xml.etree import ElementTree

from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError


def mount(arm: Path, hand: Path) -> str:
    """The text of a URDF in which the hand's root link is the arm's flange."""
    carrier, held = Robot.load(arm), Robot.load(hand)
    flange = carrier.end_of_arm()
    whole, part = (ElementTree.fromstring(path.read_bytes()) for path in (arm, hand))
    if shared := set(carrier.driven) & set(held.driven):
        raise UserError(
            f"{arm.name} and {hand.name} both have a joint called {min(shared)!r}. "
            "Rename one of them."
        )
    if any(it.parent == flange and it.kind != "fixed" for it in carrier.joints.values()):
        raise UserError(
            f"{arm.name} has fingers of its own on {flange}. Use its description without them; "
            "for a Franka, write hand:=false after the file's name."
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
