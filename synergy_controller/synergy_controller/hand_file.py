"""Writes hand files for people to read, and adds a grasp to one without losing its comments."""

import json
import os
import re
import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from emg_runtime.documents.description import describe
from emg_runtime.documents.files import robot_file, write_atomically
from emg_runtime.documents.schema import read_yaml
from emg_runtime.documents.urdf import Robot
from emg_runtime.errors import UserError
from synergy_controller.hand import VERSION, Hand, Seat, load_hand

if TYPE_CHECKING:
    from synergy_controller.drafting import Draft

_HEAD = f"""\
# A hand for myoros. Try it with: myoros run hand --set hand=THIS_FILE
format: myoros-hand
version: {VERSION}
"""
_MIDDLE = """
# Each joint has its own motor. Other hands list `tendons` and a `pulley_radius`.
speed: 3.0  # rad/s at most. A lower limit in the description holds too.
stiffness: {min: 1.0, max: 6.0}  # N m/rad at ξ = 0 and ξ = 1, in the simulation and the twin.

# Postures are in rad, or m for a sliding joint. A joint that `open` leaves out stays relaxed,
# and one that `closed` leaves out stays open.
"""
_GRASPS = """
# `gesture` selects the grasp. `seat` is where it takes an object, in the root link's frame.
grasps:
"""


def pointer(
    description: str, output: Path, arguments: Mapping[str, str], packages: Mapping[str, str]
) -> str:
    """The lines that say where a hand's description is."""

    def place(path: str) -> str:
        whole, folder = Path(os.path.abspath(Path(path).expanduser())), output.absolute().parent
        return str(whole.relative_to(folder) if whole.is_relative_to(folder) else whole)

    address = description if description.startswith("package://") else place(description)
    lines = f"urdf: {_text(address)}\n"
    if arguments:
        lines += f"arguments: {_text(dict(arguments))}\n"
    if packages:
        lines += f"packages: {_text({name: place(it) for name, it in packages.items()})}\n"
    return lines


def hand_text(robot: Robot, draft: "Draft", where: str) -> str:
    """A whole hand file. `where` comes from `pointer`."""
    joints = sorted(robot.driven, key=_natural)
    text = f"{_HEAD}{where}\n# The fingers that were found, with the joints that move each:\n"
    text += "".join(f"#   {_text(it.joints)}\n" for it in draft.fingers)
    text += "# An output that takes bare numbers, and does not tell its order, gets this one.\n"
    text += _flow("joints", "[]", map(_text, joints), "") + _MIDDLE
    text += _posture("relaxed", robot, {it: draft.relaxed[it] for it in joints}, {}, "") + _GRASPS
    for name, grasp in draft.grasps.items():
        opened, closed = ({it: end[it] for it in joints} for end in (grasp.opened, grasp.closed))
        text += _grasp(robot, name, grasp.gesture, draft.relaxed, opened, closed, grasp.seat, "  ")
    return text


def repointed(name: str, where: str) -> str:
    """The text of a hand file, for another copy of its description."""
    path = robot_file(name, ".yaml")
    if not isinstance(read_yaml(path, "hand"), dict):
        raise UserError(f"{path} is no hand file. Name a shipped hand, such as allegro.")
    text = path.read_text(encoding="utf-8")
    text = re.sub(r"(?m)^(arguments|packages):.*\n([ \t]+\S.*\n)*", "", text)
    text = re.sub(r"(?m)^version: *1\b", f"version: {VERSION}", text)
    return re.sub(r"(?m)^urdf:.*\n", lambda _: where, text)


def write_hand(text: str, path: Path) -> Hand:
    """Write a hand file, unless it would not load."""
    trial = path.with_name(f".{os.getpid()}.{path.name}.yaml")
    try:
        with write_atomically(trial, "w") as file:
            file.write(text)
        hand = load_hand(str(trial))
    except UserError as error:
        raise UserError(str(error).replace(trial.name, path.name)) from error
    finally:
        trial.unlink(missing_ok=True)
    with write_atomically(path, "w") as file:
        file.write(text)
    return hand


def add_grasp(
    name: str,
    grasp: str,
    gesture: str,
    opened: Mapping[str, float],
    closed: Mapping[str, float],
    folder: Path,
) -> Path:
    """Add a grasp to a hand file, and return that file. A shipped hand is copied to `folder`.

    Raises
    ------
    UserError
        If the name or the gesture is taken, or the grasp does not move.
    """
    path = robot_file(name, ".yaml")
    shipped = path != Path(name).expanduser()
    target = folder / path.name if shipped else path
    source = target if target.exists() else path
    hand = load_hand(str(source))
    if not (re.fullmatch(r"\w[\w -]*", grasp) and re.fullmatch(r"\w[\w -]*", gesture)):
        raise UserError("Give the grasp a name and a gesture, in letters and digits.")
    if grasp in hand.synergies or grasp == "selecting":
        raise UserError(f"The name {grasp} is taken. Choose another.")
    if gesture in hand.selection or gesture in ("open", "neutral"):
        raise UserError(f"The gesture {gesture} has a job already. Choose another.")
    if dict(opened) == dict(closed):
        raise UserError("The open and the closed posture are the same. Move a slider in one.")
    text = source.read_text(encoding="utf-8")
    if source != target:
        urdf = read_yaml(path, "hand")["urdf"]
        urdf = urdf if urdf.startswith("package://") else str(path.parent / urdf)
        text = repointed(name, pointer(str(describe(urdf).source), target, {}, {}))
        folder.mkdir(parents=True, exist_ok=True)
    head = re.search(r"(?m)^grasps:[ \t]*(#.*)?\n(?=(?:[ \t]*(?:#.*)?\n)*( +)\S)", text)
    if not head:
        raise UserError(f"{source} has its grasps on one line. Give each a line of its own.")
    entry = _grasp(Robot.load(hand.urdf), grasp, gesture, {}, opened, closed, None, head[2])
    text = text[: head.end()] + entry + text[head.end() :]
    write_hand(re.sub(r"(?m)^version: *1\b", f"version: {VERSION}", text), target)
    return target


def _grasp(
    robot: Robot,
    name: str,
    gesture: str,
    relaxed: Mapping[str, float],
    opened: Mapping[str, float],
    closed: Mapping[str, float],
    seat: Seat | None,
    step: str,
) -> str:
    indent = 2 * step
    text = f"{step}{_text(name)}:\n{indent}gesture: {_text(gesture)}\n"
    text += _posture("open", robot, opened, relaxed, indent)
    text += _posture("closed", robot, closed, opened, indent)
    if seat:
        parts = (f"{key}: {(it.round(4) + 0).tolist()}" for key, it in vars(seat).items())
        text += _flow("seat", "{}", (re.sub(r"\S+e-\d+", "0", it) for it in parts), indent)
    return text


def _posture(
    key: str, robot: Robot, angles: Mapping[str, float], before: Mapping[str, float], indent: str
) -> str:
    def rounded(name: str) -> str:
        joint, angle = robot.joints[name], angles[name]
        digits = 4 if joint.kind == "prismatic" else 3
        return f"{round(min(max(angle, joint.lower), joint.upper), digits) + 0.0:.{digits}f}"

    changed = [it for it in angles if it not in before or abs(angles[it] - before[it]) > 1e-6]
    return _flow(key, "{}", (f"{_text(it)}: {rounded(it)}" for it in changed), indent)


def _flow(key: str, brackets: str, items: Iterable[str], indent: str) -> str:
    """A YAML flow collection, broken only between its items."""
    body = ", ".join(it.replace(" ", "\0") for it in items)
    lines = textwrap.fill(
        f"{key}:\0{brackets[0]}{body}{brackets[1]}",
        100,
        initial_indent=indent,
        subsequent_indent=f"{indent}  ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace("\0", " ") + "\n"


def _text(value: object) -> str:
    """Bare where YAML would read it as the same text; JSON is YAML too."""
    words = ("null", "true", "false", "yes", "no", "on", "off")
    if (
        isinstance(value, str)
        and re.fullmatch(r"[A-Za-z_]\w*", value)
        and value.lower() not in words
    ):
        return value
    return json.dumps(value, ensure_ascii=False)


def _natural(name: str) -> list[object]:
    return [int(it) if it.isdecimal() else it for it in re.split(r"(\d+)", name)]
