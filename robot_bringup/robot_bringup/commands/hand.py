from enum import StrEnum
from pathlib import Path
from typing import Annotated, Optional

from typer import Argument, Option

from emg_runtime.errors import UserError
from robot_bringup.commands.options import Force, warn


class Action(StrEnum):
    new = "new"


def hand(
    action: Annotated[Action, Argument(help="new: write a hand file.")],
    robot: Annotated[str, Argument(help="The maker's URDF or xacro file.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The new hand file.")],
    arguments: Annotated[
        Optional[list[str]], Argument(metavar="[NAME:=VALUE]...", help="For the xacro.")
    ] = None,
    package: Annotated[
        Optional[list[str]],
        Option(metavar="NAME=DIR", help="A package that is not found by itself. Repeatable."),
    ] = None,
    tuned: Annotated[
        str, Option(help="Take the grasps of allegro, leap, ability, robotiq_2f85 or a hand file.")
    ] = "",
    force: Force = False,
) -> None:
    """Make a hand file from a maker's description."""
    import shlex

    from emg_runtime.documents.description import describe, parse_arguments, split_arguments
    from emg_runtime.documents.files import check_output
    from emg_runtime.documents.urdf import Robot
    from synergy_controller import hand_file
    from synergy_controller.drafting import draft_grasps

    check_output(output, force)
    if output.suffix not in (".yaml", ".yml"):
        raise UserError(f"A hand file is YAML. Name it like {output.stem}.yaml.")
    if wrong := [it for it in package or [] if "=" not in it]:
        raise UserError(f"--package got {wrong[0]!r}. Write NAME=DIR.")
    packages = {name: folder for name, _, folder in (it.partition("=") for it in package or [])}
    robot, given = split_arguments(robot)
    given |= parse_arguments(arguments or [])
    description = describe(robot, given, packages)
    if description.warning:
        warn(description.warning)
    where = hand_file.pointer(robot, output, given, packages)
    if tuned:
        text = hand_file.repointed(tuned, where)
    else:
        model = Robot.load(description.urdf)
        draft = draft_grasps(model)
        text = hand_file.hand_text(model, draft, where)
        print(f"Fingers: {len(draft.fingers)}. Driven joints: {len(model.driven)}.")
    made = hand_file.write_hand(text, output)
    print(f"Wrote {output}: {', '.join(f'{a} selects {b}' for a, b in made.selection.items())}.")
    print(f"Try it: myoros run hand --set {shlex.quote(f'hand={output}')}")
