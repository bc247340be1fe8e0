from typing import Annotated, Optional

from typer import Argument, Option

from robot_bringup.commands.options import Channels, Rate


def emulate(
    device: Annotated[
        str, Argument(help="serial, myo, trigno, lsl, dynamixel, ability or valves.")
    ],
    port: Annotated[
        str, Option(help="The path of the port to create; for trigno, a TCP port.")
    ] = "",
    source: Annotated[str, Option(help="What a sensor plays: sim (default), replay:FILE.")] = "",
    rate: Rate = None,
    channels: Channels = "",
    settings: Annotated[
        Optional[list[str]],
        Option("--set", metavar="NAME=VALUE", help="A setting, such as format=line. Repeatable."),
    ] = None,
    duration: Annotated[float, Option(min=0, help="End after this many seconds.")] = 0,
) -> None:
    """Stand in for a device, to rehearse a rig. Type a fault's name to cause it."""
    from robot_bringup.emulating import run_emulator
    from robot_bringup.plan import parse_settings

    flags = {"source": source, "rate": rate, "channels": channels}
    given = {name: str(value) for name, value in flags.items() if value not in (None, "")}
    run_emulator(device, port, given | parse_settings(settings or []), duration)
