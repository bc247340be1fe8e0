from enum import StrEnum
from pathlib import Path
from typing import Annotated, Optional

from typer import Argument, Option

from emg_runtime.errors import UserError
from robot_bringup.commands.options import Force, progress_bar, warn


class Action(StrEnum):
    scan = "scan"
    zero = "zero"
    release = "release"


def servos(
    action: Annotated[
        Action,
        Argument(
            help="scan: list them. zero: make a servo file. release: torque off, so it lets go."
        ),
    ],
    port: Annotated[str, Argument(help="The bus's serial port.")],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="For zero: the new servo file.")
    ] = Path("servos.yaml"),
    hand: Annotated[str, Option(help="For zero: a shipped hand, or a hand file.")] = "ubhand",
    baud: Annotated[Optional[int], Option(min=1, help="Try only this speed, in bit/s.")] = None,
    last_id: Annotated[int, Option(min=0, max=252, help="Try the ids up to this one.")] = 40,
    force: Force = False,
) -> None:
    """Scan, zero or release the Dynamixel servos of a hand."""
    from contextlib import closing

    from emg_runtime.documents.files import check_output
    from synergy_controller.hand import load_hand
    from synergy_controller.servos import servo, zeroing
    from synergy_controller.servos.bus import Bus
    from synergy_controller.servos.motor import find_motors

    bauds = [baud] if baud else servo.BAUD_RATES
    if action is Action.scan:
        with progress_bar("Scanning", 2 * len(bauds)) as advance:
            chains = []
            for chain in servo.scan(port, last_id, bauds):
                chains += [chain] if chain[2] else []
                advance(1)
        if not chains:
            raise servo.no_answer(port, last_id)
        for speed, protocol, found in chains:
            for number in sorted(set(found.values())):
                ids = servo.spans(it for it in found if found[it] == number)
                print(f"{servo.model_name(number)}: ids {ids}, {speed} bit/s, protocol {protocol}")
        return
    if action is Action.zero:
        check_output(output, force)
    robot = load_hand(hand)
    speed, protocol, found = servo.find_chain(port, last_id, bauds)
    with closing(Bus(port, speed, protocol)) as bus:
        if action is Action.release:
            servo.release(bus, found)
            print(f"The torque of servos {servo.spans(found)} is off.")
            return
        wiring = zeroing.zero_tendons(bus, robot, list(found), _ask)
        wiring.save(output)
        print(f"Wrote {output}. Pass --set motors=dynamixel --set servos={output}")
        try:
            find_motors(bus, robot, wiring)
        except UserError as error:
            warn(str(error))


def _ask(instruction: str) -> None:
    try:
        input(f"{instruction} Then press Enter. ")
    except EOFError:
        raise UserError("Zeroing needs your answers. Run it in a terminal.") from None
