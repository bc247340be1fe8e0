"""One URDF from an arm's and a hand's, so that neither is kept twice."""

from pathlib import Path
from xml.etree import ElementTree

from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError


def flange_of(arm: Robot) -> str:
    """The link at the end of the longest chain."""
    depths = {arm.root: 0}
    for joint in arm.joints.values():
        depths[joint.child] = depths[joint.parent] + 1
    return max(depths, key=depths.__getitem__)


def mount(arm: Path, hand: Path) -> str:
    """The text of a URDF in which the hand's root link is the arm's flange."""
    flange, root = flange_of(Robot.load(arm)), Robot.load(hand).root
    whole, part = (ElementTree.fromstring(path.read_bytes()) for path in (arm, hand))
    mounted = f"{part.get('name')}_mount"
    for element in part.iter():
        if element.tag == "link" and element.get("name") == root:
            element.set("name", mounted)
        elif element.tag == "parent" and element.get("link") == root:
            element.set("link", mounted)
        elif element.tag == "material":  # Both files may have one of the same name.
            element.set("name", f"{part.get('name')}_{element.get('name')}")
    joint = ElementTree.SubElement(part, "joint", name=f"{mounted}_joint", type="fixed")
    ElementTree.SubElement(joint, "parent", link=flange)
    ElementTree.SubElement(joint, "child", link=mounted)
    for tag in ("link", "joint"):
        ours, theirs = ({it.attrib["name"] for it in urdf.findall(tag)} for urdf in (whole, part))
        if shared := ours & theirs:
            raise UserError(
                f"{arm.name} and {hand.name} both have a {tag} called {min(shared)!r}. "
                "Rename one of them."
            )
    whole.extend(part)
    whole.set("name", f"{whole.get('name')}_{part.get('name')}")
    return ElementTree.tostring(whole, "unicode")
